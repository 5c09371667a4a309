"""The compiled Louvain and Leiden search, for a symmetric matrix minus a low-rank null model.

It maximises Σ_c [F(c, c) − P_c² + 2·U_c·V_c]. `graph` is F as (indptr, indices, weights), with
unsigned indices so that numba adds no wrap-around checks. `mass` has the columns P, U and V.
F is in whole numbers, which add up quicker than floats.
"""

import numpy as np

from coexscale.compiled.intrinsics import prefetch, short_loop
from coexscale.compiled.kernels import bare_helper, helper, kernel

Graph = tuple[np.ndarray, np.ndarray, np.ndarray]

MASS_UNITS = 2.0**30  # in a probability of 1; F has the square of this
BLOCK_NODES = 2048  # so many nodes and their clusters stay in the processor's cache

_LONG_ROW = 20  # entries
_MIN_GAIN = 1e-12 * MASS_UNITS
_BUSY_SHARE = 0.05  # of clusters emptied; each move shifts the null term, which `lead` ignores
_ALL_PAIRS_BELOW = 48  # U·V attracts unlinked clusters too; small levels can afford to check them


@bare_helper
def _draw_below(bound: int, state: np.ndarray) -> int:
    """A random whole number below `bound`, from the splitmix64 generator."""
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = (state[0] ^ (state[0] >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return int(np.uint32(((bits >> np.uint64(32)) * np.uint64(bound)) >> np.uint64(32)))


@bare_helper
def _shuffle(order: np.ndarray, first: int, count: int, state: np.ndarray) -> None:
    """Fill the start of `order` with `count` numbers from `first` on, in random order."""
    for k in range(count):
        other = _draw_below(k + 1, state)
        order[k] = order[other]
        order[other] = first + k


@bare_helper
def _start_level(lists: np.ndarray, size: int, state: np.ndarray) -> None:
    """Put the nodes in a random order in lists[0], a block of consecutive ones at a time."""
    order, blocks = lists[0], lists[1]
    count = -(-size // BLOCK_NODES)
    offset = _draw_below(size, state) if count > 1 else 0
    _shuffle(blocks, np.int64(0), count, state)
    filled = 0
    for block in blocks[:count]:
        first, last = block * size // count, (block + 1) * size // count
        _shuffle(order[filled:], first + offset, last - first, state)
        filled += last - first
    for k in range(size):
        order[k] -= size * (order[k] >= size)


@bare_helper
def _fetch_row(graph: Graph, node: int) -> None:
    """Prefetch a node's row. Rows are visited in random order, so each would wait for memory."""
    indptr, indices, weights = graph
    prefetch(indices, indptr[node], 4)
    prefetch(weights, indptr[node], 7)


@bare_helper
def _tally_clusters(
    mass: np.ndarray, labels: np.ndarray, members: np.ndarray, unused: np.ndarray, sums: np.ndarray
) -> int:
    """Fill in each cluster's size and masses, and list the empty ones. Returns their number."""
    size = len(mass)
    for cluster in range(size):
        members[cluster] = 0
        sums[0, cluster] = sums[1, cluster] = sums[2, cluster] = 0.0
    for node in range(size):
        members[labels[node]] += 1
        for column in range(3):
            sums[column, labels[node]] += mass[node, column]
    n_unused = 0
    for cluster in range(size):
        unused[n_unused] = cluster
        n_unused += members[cluster] == 0
    return n_unused


@bare_helper
def _move_nodes(
    graph: Graph,
    mass: np.ndarray,
    labels: np.ndarray,
    attracts: bool,
    is_lowest: bool,
    lists: np.ndarray,
    flows: np.ndarray,
    sums: np.ndarray,
) -> None:
    """Move nodes to their best cluster, in rounds, until no move gains.

    A node is due for another look once its neighbours' moves could have used up its cluster's lead
    over the runner-up. If the first round starts from singletons and empties many clusters, all
    nodes are due again. On the lowest level that is taken for granted.
    """
    indptr, indices, weights = graph
    size, one = len(mass), np.uint64(1)
    order, due, seen, members, unused = lists[0], lists[1], lists[2], lists[3], lists[4]
    total_p, total_u, total_v = sums[0], sums[1], sums[2]
    link, lead, threat = flows[0], flows[1], flows[2]
    n_unused = _tally_clusters(mass, labels, members, unused, sums)
    for node in range(size):
        link[node], lead[node], threat[node] = 0, 0, 1
    all_are_due, from_singletons = True, n_unused == 0
    while True:
        n_due = np.uint64(0)
        for k in range(size):
            due[n_due] = order[k]
            n_due += np.uint64(all_are_due | (lead[order[k]] < 0))
        if n_due == 0:
            return
        all_are_due = from_singletons and is_lowest
        for turn in range(n_due):
            node, soon = due[turn], due[min(np.uint64(turn + 2), n_due - one)]
            prefetch(indptr, due[min(np.uint64(turn + 4), n_due - one)], 1)
            prefetch(mass, 3 * soon, 1)
            _fetch_row(graph, soon)
            start, stop = np.uint64(indptr[node]), np.uint64(indptr[node + one])
            n_seen = np.uint64(0)
            if stop - start > _LONG_ROW and 4 * n_unused > 3 * size:
                for entry in range(start, stop):
                    short_loop()
                    seen[n_seen] = cluster = labels[indices[entry]]
                    n_seen += np.uint64(link[cluster] == 0)
                    link[cluster] += weights[entry]
            else:
                # With few repeats, listing them is quicker: the next loop's end is then predicted.
                for entry in range(start, stop):
                    short_loop()
                    seen[n_seen] = cluster = labels[indices[entry]]
                    n_seen += one
                    link[cluster] += weights[entry]
            if attracts and size < _ALL_PAIRS_BELOW:
                n_seen = np.uint64(size)
                for cluster in range(size):
                    seen[cluster] = cluster
            current, p, u, v = labels[node], mass[node, 0], mass[node, 1], mass[node, 2]
            total_p[current] -= p
            best, best_gain = current, link[current] - p * total_p[current] + _MIN_GAIN * p
            if attracts:
                total_u[current] -= u
                total_v[current] -= v
                best_gain += u * total_v[current] + v * total_u[current]
            if best_gain < 0 and members[current] > 1:
                best, best_gain = unused[n_unused - 1], 0.0
            link[current], runner_up = 0, 0.0
            for k in range(n_seen):
                short_loop()
                cluster = seen[k]
                gain = link[cluster] - p * total_p[cluster]
                if attracts:
                    gain += u * total_v[cluster] + v * total_u[cluster]
                link[cluster] = 0
                best = cluster if gain > best_gain else best
                runner_up = max(runner_up, min(gain, best_gain))
                best_gain = max(gain, best_gain)
            lead[node] = max(best_gain - runner_up, 0.0)
            if best != current and members[best] == 0:
                if members[current] == 1:
                    best = current
                else:
                    n_unused -= 1
                    best = unused[n_unused]
            total_p[best] += p
            if attracts:
                total_u[best] += u
                total_v[best] += v
            if best != current:
                labels[node] = best
                members[best] += 1
                members[current] -= 1
                unused[n_unused] = current
                n_unused += members[current] == 0
                # A neighbour left behind loses the link, and a rival cluster gains it.
                threat[current], threat[best] = 2, 0
                for entry in range(start, start if all_are_due else stop):
                    short_loop()
                    neighbour = indices[entry]
                    lead[neighbour] -= threat[labels[neighbour]] * weights[entry]
                threat[current] = threat[best] = 1
        all_are_due |= from_singletons and n_unused > _BUSY_SHARE * size
        from_singletons = False


@bare_helper
def _split_clusters(
    graph: Graph,
    mass: np.ndarray,
    labels: np.ndarray,
    parts: np.ndarray,
    lists: np.ndarray,
    link: np.ndarray,
    sums: np.ndarray,
) -> None:
    """Leiden's refinement: grow connected parts inside each cluster from single nodes."""
    indptr, indices, weights = graph
    order, alone, seen = lists[0], lists[1], lists[2]
    for node in range(len(mass)):
        parts[node], alone[node], link[node] = node, 1, 0
        for column in range(3):
            sums[column, node] = mass[node, column]
    for turn in range(len(mass)):
        node = order[turn]
        _fetch_row(graph, order[min(turn + 2, len(mass) - 1)])
        if not alone[node]:
            continue
        n_seen, cluster = np.uint64(0), labels[node]
        for entry in range(np.uint64(indptr[node]), np.uint64(indptr[node + 1])):
            short_loop()
            is_inside = labels[indices[entry]] == cluster
            seen[n_seen] = part = parts[indices[entry]]
            n_seen += np.uint64(is_inside)
            link[part] += weights[entry] * is_inside
        best, best_gain = node, 0.0
        for k in range(n_seen):
            short_loop()
            part = seen[k]
            gain = link[part] - mass[node, 0] * sums[0, part]
            gain += mass[node, 1] * sums[2, part] + mass[node, 2] * sums[1, part]
            link[part] = 0
            best = part if gain > best_gain else best
            best_gain = max(gain, best_gain)
        if best != node:
            parts[node], alone[best] = best, 0
            for column in range(3):
                sums[column, best] += mass[node, column]


@bare_helper
def _renumber(labels: np.ndarray, scratch: np.ndarray) -> int:
    """Number the clusters from 0 in place, by their first node. Returns their count."""
    for k in range(len(scratch)):
        scratch[k] = 0
    count = 0
    for node in range(len(labels)):
        if scratch[labels[node]] == 0:
            count += 1
            scratch[labels[node]] = count
        labels[node] = scratch[labels[node]] - 1
    return count


@helper
def _empty_graph(nodes: int, most_entries: int) -> Graph:
    room = min(most_entries, nodes * nodes) + 1
    return np.empty(nodes + 1, np.uint32), np.empty(room, np.uint32), np.empty(room, np.int64)


@helper
def _merge_nodes(
    graph: Graph, mass: np.ndarray, parts: np.ndarray, count: int, link: np.ndarray, merged: Graph
) -> tuple[np.ndarray, float]:
    """Write the parts' graph, less self-loops. Returns their masses and the weight inside them."""
    indptr, indices, weights = graph
    none = np.uint32(len(mass))
    first, following = np.empty(count, np.uint32), np.empty(len(mass), np.uint32)
    merged_mass = np.empty((count, 3))
    for part in range(count):
        first[part], link[part] = none, 0
        merged_mass[part, 0] = merged_mass[part, 1] = merged_mass[part, 2] = 0.0
    for node in range(len(mass)):
        following[node], first[parts[node]] = first[parts[node]], node
        for column in range(3):
            merged_mass[parts[node], column] += mass[node, column]
    new_indptr, new_indices, new_weights = merged
    filled, inside = np.uint64(0), 0.0
    for part in range(count):
        new_indptr[part], start, member = filled, filled, first[part]
        link[part] = 1  # never listed, since it is not 0
        while member != none:
            _fetch_row(graph, following[member])
            for entry in range(np.uint64(indptr[member]), np.uint64(indptr[member + 1])):
                short_loop()
                other = parts[indices[entry]]
                new_indices[filled] = other
                filled += np.uint64(link[other] == 0)
                link[other] += weights[entry]
            member = following[member]
        inside += link[part] - 1
        link[part] = 0
        for entry in range(start, filled):
            short_loop()
            new_weights[entry], link[new_indices[entry]] = link[new_indices[entry]], 0
    new_indptr[count] = filled
    return merged_mass, inside


@kernel
def merge(
    graph: Graph, mass: np.ndarray, parts: np.ndarray, count: int
) -> tuple[Graph, np.ndarray, float]:
    """The graph with each part as one node, the parts' masses, and the weight inside them."""
    merged = _empty_graph(count, len(graph[1]))
    mass, inside = _merge_nodes(graph, mass, parts, count, np.empty(count, np.int64), merged)
    return merged, mass, inside


@kernel
def improve(
    graph: Graph, masses: np.ndarray, partitions: np.ndarray, seeds: np.ndarray, refine: bool
) -> np.ndarray:
    """Improve each row of `partitions` in place by Louvain, or by Leiden with `refine`.

    F must be positive and have no diagonal. Returns each row's value of the objective.
    """
    size = longest = len(masses)
    for node in range(size):  # edges in both directions can make a row longer than that
        longest = max(longest, graph[0][node + 1] - np.int64(graph[0][node]))
    lists, sums = np.empty((5, longest + 1), np.uint32), np.empty((3, size))
    flows = np.empty((3, size), np.int64)
    link = flows[0]
    state, values = np.empty(1, np.uint64), np.empty(len(partitions))
    # Levels take turns in two graphs, since fresh memory costs a page fault for every 4 kB.
    spare, in_use = _empty_graph(size, len(graph[1])), _empty_graph(size, len(graph[1]))
    attracts = False
    for node in range(size):
        attracts |= masses[node, 1] != 0
    for run in range(len(partitions)):
        state[0] = seeds[run]
        level, mass, value = graph, masses, 0.0
        place, labels = partitions[run], np.empty(size, np.uint32)
        for node in range(size):
            labels[node], place[node] = place[node], node
        while True:
            nodes = len(mass)
            _start_level(lists, nodes, state)
            _move_nodes(level, mass, labels, attracts, nodes == size, lists, flows, sums)
            count = _renumber(labels, lists[1, :nodes])
            if count == nodes:
                break
            parts = labels
            if refine:
                finer = np.empty(nodes, np.uint32)
                _start_level(lists, nodes, state)
                _split_clusters(level, mass, labels, finer, lists, link, sums)
                n_finer = _renumber(finer, lists[1, :nodes])
                if n_finer < nodes:
                    parts, count = finer, n_finer
            mass, inside = _merge_nodes(level, mass, parts, count, link, spare)
            level, spare, in_use = spare, in_use, spare
            value += inside
            for node in range(size):
                place[node] = parts[place[node]]
            inherited = np.empty(count, np.uint32)
            for node in range(nodes):
                inherited[parts[node]] = labels[node]
            labels = inherited
        for node in range(len(mass)):
            value += 2 * mass[node, 1] * mass[node, 2] - mass[node, 0] ** 2
        values[run] = value / MASS_UNITS**2
    return values
