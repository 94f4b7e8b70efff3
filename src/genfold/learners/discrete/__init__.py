"""The learner for orders, integers, symbols and subsets. Begin with walker.py."""
