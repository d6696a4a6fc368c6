"""Progress control: stop a descent that will not beat the best solution soon enough.

Sections and equations in the comments are those of the paper that docs/algorithms/progress-control.md describes.

`rule` decides, and knows nothing but numbers, so the report replays recorded descents through it. `watch` samples
the descents of any landscape, and `control` holds the levels of the factor.
"""
