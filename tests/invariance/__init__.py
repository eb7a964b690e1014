"""
Tests that no public computation changes its answer under a change that keeps the problem.

``cases`` and ``free_cases`` draw inputs, ``changes`` makes variants of them, ``computations`` asks
the questions, and ``trials`` compares the answers. A new public method goes into ``computations``.
"""
