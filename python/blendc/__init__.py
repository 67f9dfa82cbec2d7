"""Pooling and blending problems: a verified recipe, a proven bound, and files for any solver.

>>> import blendc
>>> model = blendc.parse('''
...     material water { cost = 0 }
...     material syrup { cost = 2 }
...     product drink { volume = 10; direct water, syrup; syrup >= 20% }
...     minimize cost''')
>>> found = model.solve(time_limit=5)
>>> found.status, round(found.objective, 6)
('optimal', 4.0)
"""

from ._batch import Batch
from ._diagnostics import Diagnostic, Error, ModelWarning
from ._fit import Fit, Prediction, fit
from ._model import Compiled, Model, load, parse
from ._native import VERSION as __version__
from ._report import Report
from ._results import Progress, Reading, Result, Sweep, Verification

__all__ = [
    "Batch",
    "Compiled",
    "Diagnostic",
    "Error",
    "Fit",
    "Model",
    "ModelWarning",
    "Prediction",
    "Progress",
    "Reading",
    "Report",
    "Result",
    "Sweep",
    "Verification",
    "__version__",
    "fit",
    "load",
    "parse",
]

# Tracebacks and pickles name the classes by their public path, which stays.
for _name in __all__:
    if isinstance(globals()[_name], type):
        globals()[_name].__module__ = __name__
