"""The numbers that decide when a run is trusted, and how much is spent on finding one.

`make family` checks a change to the first group, and `make benchmark` one to the second.
"""

import math

# Trust.
GAIN = math.exp(1.5)  # of a level at full order; irrational, so runs share no step resonance
SAFETY = 1.5  # on the sum of all further changes, which the last two only suggest
BELIEVED_GAINS = (1.25, 2.5)  # three runs can show a higher gain by accident, and any lower one
ACCIDENT = 20  # two runs are hardly ever so many times closer to each other than to the solution
PADDING = 1.25  # of a confirming grid; the error of a smooth solution more than halves by that
ROUGH_PADDING = 1.5  # the same where it falls only like a power
GRID_SAFETY = 2  # on what a finer grid or more periods change, of which there is just one sample
BIAS = 2.0**-54  # what a transform and its multiplier may add to the norm, the same in every step
FINEST = 1e-12  # of the data's norm; a smaller tolerance gets only a brief try
YARDSTICK = 5  # a run that measures the reader's scheme is so much more accurate than that

# Cost.
FIRST_TRANSFORMS = 32  # of the coarsest run
LEAP = 2.2  # a run takes at most so many times the steps of the last, whose error is all we know
AIM = 0.5  # of the tolerance; a confirmation that fails costs more than a level too many
DOUBT_OF_FORECASTS = 12  # a method runs anyway if that costs so much less than the favourite needs
HOPELESS = 100  # times the budget; no method beats its forecast by so much
BRIEF = 5e7  # of work: too little to plan transforms for, or to withhold from a hopeless case
PYTHON_OVERHEAD = 4096  # a transform in a step that is not compiled costs so many points more
FEW_PERIODS = 12  # fewer are cheaper to step than to skip
