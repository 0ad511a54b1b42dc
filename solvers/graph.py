"""Graphs over all the points of a site, held in arrays.

networkx is too slow at this size. For 250,000 points and a million edges it takes 4 s to build
the graph, against 0.3 s here, and 4.6 s in all to find the components, against 0.03 s.
"""

import heapq

import numpy as np


def connected_components(count: int, edges: np.ndarray) -> np.ndarray:
    """Label each of `count` nodes with the lowest node that the edges connect it to."""
    label = np.arange(count)
    while True:
        a, b = label[edges[:, 0]], label[edges[:, 1]]
        if (a == b).all():
            return label
        np.minimum.at(label, np.maximum(a, b), np.minimum(a, b))
        while (label[label] != label).any():
            label = label[label]


def indices_by_label(label: np.ndarray) -> list[np.ndarray]:
    """Group the indices of an array by their label, in order of label."""
    order = np.argsort(label, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(label[order])) + 1) if len(label) else []


class PointGraph:
    """The points of a site, and the short survey legs that may be flown between them.

    `at` holds each point's position in metres, as a complex number.
    """

    def __init__(self, xy: np.ndarray, edges: np.ndarray) -> None:
        both = np.concatenate([edges, edges[:, ::-1]])
        length_m = np.hypot(*(xy[both[:, 0]] - xy[both[:, 1]]).T).round(3)
        both = both[np.lexsort((both[:, 1], length_m, both[:, 0]))]
        self.start = np.searchsorted(both[:, 0], np.arange(len(xy) + 1))
        self.target = both[:, 1]  # the neighbours of p, nearest first, are start[p]:start[p + 1]
        self.at: list[complex] = (xy[:, 0] + 1j * xy[:, 1]).tolist()

    def neighbours(self, point: int) -> list[int]:
        """The points that one short leg reaches from this one, nearest first."""
        return self.target[self.start[point] : self.start[point + 1]].tolist()

    def path(self, source: int, target: int) -> list[int] | None:
        """The shortest path between two points, by A* search. None if there is none."""
        at, came_from, reached_m = self.at, {source: source}, {source: 0.0}
        frontier = [(0.0, source)]
        while frontier:
            _, point = heapq.heappop(frontier)
            if point == target:
                path = [point]
                while path[-1] != source:
                    path.append(came_from[path[-1]])
                return path[::-1]
            for near in self.neighbours(point):
                length_m = reached_m[point] + abs(at[near] - at[point])
                if length_m < reached_m.get(near, np.inf) - 1e-6:
                    came_from[near], reached_m[near] = point, length_m
                    estimate_m = round(length_m + abs(at[target] - at[near]), 6)
                    heapq.heappush(frontier, (estimate_m, near))
        return None
