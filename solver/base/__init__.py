"""What every other folder builds on: units, messages, errors, progress, compiling and files.

The names that nearly every file needs are imported from here.
"""

from .arrays import Floats, Integers
from .errors import CaseError, Place, errors_at, errors_in, suggest
from .messages import Argument, Key, Measure, Message, Role, first_of
from .notebook import ShownInNotebooks
from .progress import Progress, silent
from .scale import Scale
from .units import Dimension
from .wording import Wording
