"""The import paths of earlier releases, which programs and pickles may hold."""

from __future__ import annotations

import sys
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType

# Each old module, with the modules that now hold its names.
OLD_PATHS = {
    "applications.brascamp_lieb": ["applications.brascamp_lieb.datum"],
    "applications.brascamp_lieb_constant": ["applications.brascamp_lieb.constant"],
    "applications.catalog": ["applications.combinatorics.catalog"],
    "applications.free_field": [
        f"applications.free_field.{x}" for x in ("identities", "linearization", "matrices")
    ],
    "applications.matroid_matching": ["applications.combinatorics.matroid_matching"],
    "applications.random_matrices": ["applications.search.instances"],
    "applications.search": ["applications.search.counterexamples"],
    "certificates.subspaces": ["certificates.brascamp_lieb", "certificates.matroid_matching"],
    "linalg.number_fields": ["modular.primes"],
    "matrices.spaces": ["matrices.constructor"],
    "polytopes.cross_check": ["polytopes.blow_ups.report"],
    "reading.ambiguity": ["support.ambiguity"],
}


def install() -> None:
    """Make each old path import, and give the names that it gave."""
    for old, homes in OLD_PATHS.items():
        name = f"sage_degdet.{old}"
        if name not in sys.modules and find_spec(name) is None:
            parent, _, last = name.rpartition(".")
            sys.modules[name] = ModuleType(name, f"The names that are now in {', '.join(homes)}.")
            setattr(import_module(parent), last, sys.modules[name])
        names = vars(import_module(name))
        for home in homes:
            for key, value in vars(import_module(f"sage_degdet.{home}")).items():
                if not key.startswith("_") and not isinstance(value, ModuleType):
                    names.setdefault(key, value)
