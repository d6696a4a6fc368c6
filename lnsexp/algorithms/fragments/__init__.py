"""Large neighbourhood search that learns which variables to free, for any problem.

J.-B. Mairy, P. Schaus and Y. Deville, Generic Adaptive Heuristics for Large Neighborhood Search. Sections and
equations in this package's comments are that paper's.
"""
