"""Permutation groups and their action on requests and states, as lookup tables."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from minimax.games.errors import GameError, InputError
from minimax.games.model.game import Permutation
from minimax.games.values.labels import label

Elements: TypeAlias = NDArray[np.intp]
MAX_ORDER = 5040


class Group:
    """The group of as many of the generators as keep its order within `max_order`. Element 0 is the identity."""

    def __init__(self, generators: Iterable[Sequence[int]] = (), max_order: int = MAX_ORDER) -> None:
        wanted = [tuple(generator) for generator in generators]
        degree = len(wanted[0]) if wanted else 0
        for generator in wanted:
            if any(type(i) is not int for i in generator) or sorted(generator) != list(range(degree)):
                raise InputError(f"the symmetry {label(generator)} is not a permutation of 0..{degree - 1}")
        self.generators: list[Permutation] = []
        self.index: dict[Permutation, int] = {tuple(range(degree)): 0}
        self._levels: list[Any] = []
        for generator in wanted:
            if generator not in self.index and not self._close([*self.generators, generator], max_order):
                break
        self.elements = list(self.index)
        self.order = len(self.elements)
        self._subgroups: dict[bytes, Elements] = {}
        self.everything = self.subgroup(range(self.order))
        self._left = np.array([[self._times(g, e) for e in self.elements] for g in self.generators], dtype=np.intp)

    def _close(self, generators: list[Permutation], max_order: int) -> bool:
        layer = [tuple(range(len(generators[0])))]
        index, levels = {layer[0]: 0}, []
        while layer:
            steps, fresh = [], []
            for element in layer:
                for number, generator in enumerate(generators):
                    product = tuple(generator[i] for i in element)
                    if product not in index:
                        steps.append((len(index), number, index[element]))
                        index[product] = len(index)
                        fresh.append(product)
            if len(index) > max_order:
                return False
            levels += [np.array(steps).T] if steps else []
            layer = fresh
        self.generators, self.index, self._levels = generators, index, levels
        return True

    def _times(self, outer: Permutation, inner: Permutation) -> int:
        return self.index[tuple(outer[i] for i in inner)]

    def subgroup(self, elements: Any) -> Elements:
        """The one array that stands for these sorted elements, so that their orbits are worked out once."""
        listed = np.asarray(elements, dtype=np.intp)
        return self._subgroups.setdefault(listed.tobytes(), listed)

    def compose(self, outer: int, inner: int) -> int:
        """The element that applies `inner`, then `outer`."""
        return self._times(self.elements[outer], self.elements[inner]) if outer and inner else outer or inner

    def inverse(self, element: int) -> int:
        permutation = self.elements[element]
        return self.index[tuple(sorted(permutation, key=permutation.__getitem__))] if element else 0

    def tabulate(self, images: Any) -> Any:
        """Extend the generators' images of 0..n-1 to a table with a column for every element."""
        images = np.asarray(images, dtype=np.int32)
        table = np.empty((images.shape[1], self.order), dtype=np.int32)
        table[:, 0] = np.arange(images.shape[1])
        for elements, generators, parents in self._levels:
            table[:, elements] = images[generators, table[:, parents]]
        if any((image[table] != table[:, left]).any() for image, left in zip(images, self._left)):
            raise GameError("the declared symmetries do not compose like their permutations")
        return table


class Orbits:
    """Numbers values as they are met, a whole orbit at a time; `table[i, g]` is the image of value i under g."""

    def __init__(self, group: Group, act: Callable[[Permutation, Any], Any], kind: str) -> None:
        self.group, self._act, self._kind = group, act, kind
        self.items: list[Any] = []
        self.index: dict[Any, int] = {}
        self.table: NDArray[np.int32] = np.zeros((16, group.order), dtype=np.int32)
        #: steps[k][i] is the image of value i under generator k.
        self.steps: list[list[int]] = [[] for _ in group.generators]
        self._orbits: dict[int, tuple[Elements, dict[int, list[int]]]] = {}
        self._labels: dict[int, str] = {}
        self._named: dict[str, int] = {}

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_orbits": {}}  # keyed by ids, which a copy does not share

    def number(self, item: Any) -> int:
        try:
            return self.index[item]
        except KeyError:
            pass
        except TypeError:
            raise GameError(f"the {self._kind} {item!r} is not hashable; use a tuple or a frozenset") from None
        first = len(self.items)
        orbit, local = [item], {item: 0}
        images: list[list[int]] = [[] for _ in self.steps]
        for member in orbit:
            for generator, row in zip(self.group.generators, images):
                image = self._act(generator, member)
                if image not in local:
                    if image in self.index or len(orbit) >= self.group.order:
                        raise GameError(f"the symmetry {label(generator)} does not permute the {self._kind}s")
                    local[image] = len(orbit)
                    orbit.append(image)
                row.append(local[image])
        block = self.group.tabulate(images) + first if images else first
        end = first + len(orbit)
        if end > len(self.table):
            grown = np.zeros((2 * end, self.group.order), dtype=np.int32)
            grown[:first] = self.table[:first]
            self.table = grown
        self.table[first:end] = block
        self.items += orbit
        self.index.update((member, first + offset) for member, offset in local.items())
        for steps, row in zip(self.steps, images):
            steps += [first + offset for offset in row]
        return first

    def image(self, element: int, number: int) -> int:
        return self.table.item(number, element) if element else number

    def images(self, element: int, numbers: Iterable[int]) -> list[int]:
        listed = list(numbers)
        return self.table[listed, element].tolist() if element else listed

    def orbit(self, number: int, subgroup: Elements) -> list[int]:
        if len(subgroup) == 1:
            return [number]
        # Holding on to the subgroup keeps its id from being reused.
        known = self._orbits.setdefault(id(subgroup), (subgroup, {}))[1]
        if number not in known:
            orbit = sorted(set(self.table[number, subgroup].tolist()))
            known.update(dict.fromkeys(orbit, orbit))
        return known[number]

    def least(self, number: int, subgroup: Elements) -> int:
        """The orbit's representative. Labels decide, so it does not depend on the order in which values were met."""
        return min(self.orbit(number, subgroup), key=self.label) if len(subgroup) > 1 else number

    def stabiliser(self, number: int, subgroup: Elements) -> Elements:
        if len(self.orbit(number, subgroup)) == 1:
            return subgroup
        return self.group.subgroup(subgroup[self.table[number, subgroup] == number])

    def carry(self, number: int, subgroup: Elements, targets: Iterable[int]) -> int | None:
        """An element of the subgroup that takes the value to one of the targets."""
        wanted = set(targets)
        images = self.table[number, subgroup].tolist()
        return next((int(element) for element, image in zip(subgroup, images) if image in wanted), None)

    def label(self, number: int) -> str:
        if number not in self._labels:
            name = label(self.items[number])
            if self._named.setdefault(name, number) != number:
                raise InputError(f"two different {self._kind}s are both written {name!r}; tell them apart")
            self._labels[number] = name
        return self._labels[number]
