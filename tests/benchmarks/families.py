"""Families of discrete problems. Each makes a space and a loss from a random generator."""

import numpy as np

import genfold as gf


def distances(rng, count):
    places = rng.uniform(0, 1000, (count, 2))
    return np.rint(np.linalg.norm(places[:, np.newaxis] - places, axis=2))


def tour(rng, towns=70):
    between = distances(rng, towns)
    return gf.Permutations(towns), lambda order: between[order, np.roll(order, 1)].sum()


def vans(rng, customers=40, capacity=60):
    """Serve customers in order, and go back to the depot whenever the next load will not fit."""
    between, loads = distances(rng, customers + 1).tolist(), rng.integers(1, 20, customers).tolist()

    def driven(order):
        total, load, here = 0, 0, customers
        for customer in order:
            if load + loads[customer] > capacity:
                total, load, here = total + between[here][customers], 0, customers
            total, load, here = total + between[here][customer], load + loads[customer], customer
        return total + between[here][customers]

    return gf.Permutations(customers), driven


def floor_plan(rng, rooms=24):
    """Place departments so that those with much traffic are close: a quadratic assignment."""
    between = distances(rng, rooms)
    traffic = rng.integers(1, 10, (rooms, rooms)) * (rng.random((rooms, rooms)) < 0.3)
    return gf.Permutations(rooms), lambda room: (traffic * between[np.ix_(room, room)]).sum()


def late_jobs(rng, jobs=50):
    """Order the jobs of one machine for the least weighted lateness."""
    hours, weights = rng.integers(1, 100, jobs), rng.integers(1, 10, jobs)
    due = rng.uniform(0.1, 0.7, jobs) * hours.sum()

    def lateness(order):
        order = np.array(order)
        return weights[order] @ np.maximum(0, hours[order].cumsum() - due[order])

    return gf.Permutations(jobs), lateness


def over_symbols(count, length, loss):
    """Give the loss an array of the symbols' places in the alphabet."""
    space = gf.Symbols("abcdefghij"[:count], length)
    return space, lambda genes: loss(np.frombuffer("".join(genes).encode(), np.uint8) - ord("a"))


def channels(rng, masts=80, count=4):
    """Give radio masts channels. Close masts on the same channel interfere."""
    one, other = np.triu(distances(rng, masts) < 220, 1).nonzero()
    harm = rng.integers(1, 10, len(one))
    return over_symbols(count, masts, lambda channel: harm @ (channel[one] == channel[other]))


def teams(rng, people=48, count=6):
    """Make teams that are alike in each of three skills."""
    skills = rng.integers(1, 100, (3, people))

    def spread(team):
        return sum(np.bincount(team, skill, count).std() for skill in skills)

    return over_symbols(count, people, spread)


def shifts(rng, people=8, days=14):
    """Off, early, late or night: cover each shift, with no earlier shift after a later one."""
    needs, dislike = {1: 2, 2: 2, 3: 1}, rng.integers(0, 4, (people * days, 4))

    def penalty(shift):
        week = shift.reshape(people, days)
        cover = sum(abs((week == each).sum(0) - need).sum() for each, need in needs.items())
        short_rests = ((week[:, 1:] > 0) & (week[:, 1:] < week[:, :-1])).sum()
        uneven = abs((week > 0).sum(1) - 5 * days // people).sum()
        disliked = dislike[np.arange(len(shift)), shift].sum()
        return 10 * cover + 6 * short_rests + 3 * uneven + disliked

    return over_symbols(4, people * days, penalty)


def lot_sizes(rng, weeks=30):
    """Choose what to make in each week. Setting up, holding stock and being short all cost."""
    demand = rng.integers(0, 8, weeks)

    def cost(made):
        stock = (made - demand).cumsum()
        return 15 * np.count_nonzero(made) + np.maximum(stock, -8 * stock).sum()

    return gf.Integers(0, 20, weeks), cost


def spare_parts(rng, parts=35):
    """Stock spares for the least chance of a breakdown, within a price and a weight."""
    failure, costs = rng.uniform(0.1, 0.6, parts), rng.integers(1, 20, (2, parts))
    limits = 2.5 * costs.sum(axis=1)

    def risk(spares):
        excess = np.maximum(0, costs @ spares - limits).sum()
        return 100 * (failure ** (np.array(spares) + 1)).sum() + excess

    return gf.Integers(0, 7, parts), risk


def calibration(rng, settings=12):
    """Wide ranges and a smooth score."""
    mixing, true = rng.normal(size=(2 * settings, settings)), rng.uniform(-3000, 3000, settings)
    return gf.Integers(-5000, 5000, settings), lambda x: (abs(mixing @ (x - true)) ** 1.5).sum()


def sensors(rng, sites=150, count=14):
    sees, worth = distances(rng, sites) < 130, rng.integers(1, 10, sites)
    return gf.Subsets(sites, count), lambda chosen: worth @ ~sees[list(chosen)].any(axis=0)


def panel(rng, people=200, count=20):
    """Choose people who differ most from each other."""
    unlike = np.triu(rng.integers(0, 100, (people, people)), 1)
    return gf.Subsets(people, count), lambda chosen: -unlike[np.ix_(chosen, chosen)].sum()


FAMILIES = {
    "orders": (tour, vans, floor_plan, late_jobs),
    "symbols": (channels, teams, shifts),
    "integers": (lot_sizes, spare_parts, calibration),
    "subsets": (sensors, panel),
}
