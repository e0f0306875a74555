"""The distinct reasons for which the paper prints what we do not find, the one that matters most first.

Each is an inference, since we have not seen the paper's code. It counts for a claim only if assuming it gives the
printed value.
"""

from typing import Literal, NamedTuple


class Cause(NamedTuple):
    """One finding about the paper, which may explain several claims."""

    headline: str
    kind: Literal["misprint", "calculation", "convention", "rounding"]
    explanation: str


ERRORS_DIVIDED = Cause(
    headline="Group 1's errors are understated",
    kind="calculation",
    explanation="Dividing the errors of the cases with b = 10 by 100 gives the printed values. We infer that those "
    "errors entered the statistics as fractions among percentages.",
)
TRANSIT_FREE = Cause(
    headline="Observation 3's contrast holds only if stock in transit is free",
    kind="convention",
    explanation="Without fixed costs, a longer chain is cheaper only if stock in transit is not charged. The paper's "
    "own cost (3) charges it, so we infer that the contrast comes from the accounting, not from the fixed costs.",
)
SUBSCRIPT = Cause(
    headline="Proposition 5(1) has a wrong subscript",
    kind="misprint",
    explanation="As printed, the bound fails. It holds at every point once the constant's subscript j − 1 is read as "
    "i − 1.",
)
OTHER_CASE = Cause(
    headline="Tables 3 and 4 each have a row from another case",
    kind="misprint",
    explanation="Both printed costs are those of a case that differs in one parameter, so the row was probably taken "
    "from it.",
)
SWAPPED_DIGITS = Cause(
    headline="A cost in Table 2 has two digits swapped",
    kind="misprint",
    explanation="The printed error follows from the cost as misprinted, and the table's mean error from the printed "
    "rows.",
)
TIES_APART = Cause(
    headline="One row of Table 2 keeps tied stages apart",
    kind="convention",
    explanation="Keeping stages with equal k/h in separate clusters gives this whole printed row. Every other row of "
    "Tables 1 and 2 in which the rule matters merges them.",
)
SLOPE_SUM = Cause(
    headline="A slope in §3.3 is off in its fourth digit",
    kind="calculation",
    explanation="The printed slope results if the sum of local holding costs in Proposition 7 is taken as 0.75, three "
    "times its last term, in place of 1.5. This is a weak inference.",
)
CUT_OFF = Cause(
    headline="Two errors in Tables 1 and 2 are cut off, not rounded",
    kind="rounding",
    explanation="The digits printed are the first digits of our value.",
)

CAUSES = (ERRORS_DIVIDED, TRANSIT_FREE, SUBSCRIPT, OTHER_CASE, SWAPPED_DIGITS, TIES_APART, SLOPE_SUM, CUT_OFF)
