"""Connected components."""

import numpy as np


def components(size: int, source: np.ndarray, target: np.ndarray) -> np.ndarray:
    """For each node, the first node of its component. SciPy's would take longer to import."""
    root = np.arange(size)
    while (apart := root[source] != root[target]).any():
        source, target = root[source[apart]], root[target[apart]]
        np.minimum.at(root, np.maximum(source, target), np.minimum(source, target))
        while (root[root] != root).any():
            root = root[root]
    return root


def largest_component(size: int, source: np.ndarray, target: np.ndarray) -> np.ndarray:
    """A mask of the largest component. Of equally large ones, that with the first node is taken."""
    component = components(size, source, target)
    return component == np.bincount(component).argmax()


def largest_part(
    first: np.ndarray, second: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """From edges between names: the largest component's sorted names, and its numbered edges."""
    names, (source, target) = np.unique(np.array([first, second], str), return_inverse=True)
    inside = largest_component(len(names), source, target)
    number, kept = np.cumsum(inside) - 1, inside[source]
    return names[inside], number[source[kept]], number[target[kept]]
