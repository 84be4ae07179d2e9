"""The Jupyter kernel that runs a stage."""

from ipykernel.ipkernel import IPythonKernel


class StageKernel(IPythonKernel):
    """Leaves it to joblib to end its own processes when Python exits.

    IPython's kernel would wait for joblib's resource tracker, which ignores signals and outlives
    its parent by design. Jupyter then kills the kernel, and the tracker warns of leaks.
    """

    async def _progressively_terminate_all_children(self) -> None:
        pass
