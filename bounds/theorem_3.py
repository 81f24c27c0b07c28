from .gw21.theorem_3 import THEOREM_3 as THEOREM_3
