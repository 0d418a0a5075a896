"""Finds a graph's cheapest cut, and checks it. Nothing here knows the database.

Start with `solve.py`. Each entry imports only from those below it.

    interactive.py  Solves for someone who is waiting, without loading compiled code for a small graph.
    solve.py        Runs one solve: it chooses the engine, runs the method and has its outcome judged.
    methods/        The registry of methods, and how each kind runs: a formulation, CONTRACT, or a user's code.
    engines/        CPLEX and SCIP, which solve a model.
    contract/       CONTRACT, an exact method that needs no engine.
    models/         The paper's formulations, one to a file, and the algebra that they are written in.
    kernels/        What CONTRACT and the models share: compiling with numba, components, and whole costs.
    results/        What a solve returns, the gate and the checker that every answer passes, and its wording.
"""
