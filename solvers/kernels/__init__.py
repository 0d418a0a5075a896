"""What CONTRACT and the models share: compiling with numba, components, and costs as whole numbers."""
