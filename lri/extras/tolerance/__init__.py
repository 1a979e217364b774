"""The solve to a tolerance. Read the files in this order:

1. `solving` lets several methods compete, and returns the first run that is accurate enough.
2. `methods` is the table of those methods.
3. `sequence` says which ever finer runs a method makes.
4. `candidate` measures those runs for the loop in `lri.studies.refinement`, which refines them.
5. `measuring` estimates an error from runs, in named parts.

Runs can agree and all be wrong, if none of them samples some feature of the problem. Three files
estimate what they could all miss: `space` beyond the grid, `time` between the steps, and
`twoscale` in the high modes of the two-scale method. Each of these guards has a case in
``tests/test_lri/test_guards.py`` that fails without it.

`request` holds what the user asked for, and `runner` makes the runs and counts their cost.
`given_scheme` serves a user who names the scheme, and `refusal` words the error if the tolerance
is out of reach.
"""
