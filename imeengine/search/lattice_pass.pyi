from imeengine.search.lattice_kernel import LatticeKernel
from imeengine.search.second_pass import SecondPass
from imeengine.search.trellis import Trellis

class LatticePass(SecondPass):
    kernel: LatticeKernel
    weight: float
    scores_every_arc: bool
    def __init__(self, first_pass: Trellis, kernel: LatticeKernel, weight: float) -> None: ...
