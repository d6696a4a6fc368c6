"""Large neighbourhood search.

T. Carchrae and J. C. Beck, Principles for the Design of Large Neighborhood Search. Sections and line numbers in this
package's comments are that paper's.
"""
