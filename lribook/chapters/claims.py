"""What a chapter claims, in which sentences, and whether the run bears it out."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from lri.problem.public import Public, short_signature

Observation = float | Callable[[], float]
Quotes = str | Sequence[str]
HOLDS, UNTESTED, FALSE = VERDICTS = ("holds", "not tested", "false")  # from the best to the worst
RECORD = "lribook_claims"  # the key in an output's metadata under which the build finds findings
NO_SLOPE = "the points of this run give no slope"


@dataclass(frozen=True)
class Finding:
    """The verdict on a claim, in words. That of `Claim.about` has no `text`.

    A claim has `failed` if it is false, or lacks a value for no reason that it gave beforehand.
    """

    text: str
    predicted: str
    observed: str
    accepted: str
    verdict: str
    reason: str
    quotes: Sequence[str]
    failed: bool
    value: float | None = None  # these three are None where they are not finite, as JSON needs
    low: float | None = None
    high: float | None = None

    def __str__(self) -> str:
        if self.verdict == UNTESTED:
            return f"{self.text}: not tested, since {self.reason}" if self.text else self.reason
        return f"{self.text}: observed {self.observed}, accepted {self.accepted}"


@short_signature
class Claim(Public):
    """A sentence of a chapter, and the number from the run that tests it.

    The claim holds if the observed number lies between `low` and `high`. Pass
    it to `Chapter.verify`.

    Parameters
    ----------
    text : str
        The name of the claim in the table of verdicts.
    predicted : str
        The value that the sentence predicts, in words.
    observed : float or callable
        The number from the run. A function is called at once, and may fail for
        want of a panel or a point. If it fails, or if the number is NaN, the
        claim is not tested.
    low : float, default -inf
        The smallest value that bears the sentence out.
    high : float, default inf
        The largest such value.
    says : str or list of str, default ()
        A few words of the sentence, which occur once on the page. A list
        quotes several sentences, and "first … last" covers a run of them.
    unless : str, default ''
        Why this run cannot test the claim, such as ``page.yours`` or
        ``page.differs(seed=0)``. If it is empty, the claim is tested.
    of : Study, optional
        The study that can say why there is no number. By default, every study
        of the page is asked.

    Raises
    ------
    TypeError
        If `unless` is true, and is not text.

    Examples
    --------
    >>> import lribook
    >>> lribook.Claim("the ratio", "about 4", 4.1, low=3, high=5).holds
    True
    >>> lribook.Claim.power("the order", 2, 1.5, says="of the second order").holds
    False
    """

    _internal = ("accepted", "finding")

    def __init__(
        self,
        text: str,
        predicted: str,
        observed: Observation,
        low: float = -math.inf,
        high: float = math.inf,
        *,
        says: Quotes = (),
        unless: Any = "",
        of: Any = None,
    ) -> None:
        if unless and not isinstance(unless, str):
            raise TypeError(f"unless takes a reason in words, such as page.yours, got {unless!r}")
        self.text, self.predicted, self.low, self.high = text, predicted, low, high
        self.quotes = [says] if isinstance(says, str) else list(says)
        self.unless, self.of = unless or "", of
        self._lack = "this run gives no value"
        try:
            self.observed = float(observed() if callable(observed) else observed)
        except (LookupError, ValueError, ArithmeticError) as error:
            self.observed = math.nan
            self._lack = (
                f"this run lacks {error}"
                if isinstance(error, KeyError)
                else f"this run gives no value ({error})"
            )

    @classmethod
    def power(cls, text: str, predicted: float, observed: Observation, **ties: Any) -> "Claim":
        """Claim that the fitted exponent `observed` is the `predicted` one.

        One margin serves the whole book: a quarter to either side. `text` and
        the keywords are those of `Claim`.
        """
        claim = cls(text, f"{predicted:g}", observed, predicted - 0.25, predicted + 0.25, **ties)
        if not callable(observed):
            claim._lack = NO_SLOPE
        return claim

    @classmethod
    def at_least(cls, text: str, predicted: float, observed: Observation, **ties: Any) -> "Claim":
        """Claim that the fitted exponent `observed` is `predicted` or more.

        This suits a theorem that gives only an upper bound on the error. The
        margin, `text` and the keywords are those of `power`.
        """
        claim = cls.power(text, predicted, observed, **ties)
        claim.predicted, claim.high = f"{predicted:g} or more", math.inf
        return claim

    @classmethod
    def zero(cls, text: str, observed: Observation, **ties: Any) -> "Claim":
        """Claim that the distance `observed` is zero, up to rounding errors.

        `text` and the keywords are those of `Claim`.
        """
        return cls(text, "0", observed, high=1e-11, **ties)

    @classmethod
    def about(cls, says: Quotes, *, unless: Any) -> "Claim":
        """Mark the prose that `says` quotes, although it measures nothing.

        The page then says that it describes another run, if `unless` gives a
        reason.
        """
        return cls("", "", 0, says=says, unless=unless)

    @property
    def holds(self) -> bool:
        """Whether the claim is tested, and the run bears it out."""
        return not self.unless and self.low <= self.observed <= self.high  # never for NaN

    @property
    def accepted(self) -> str:
        if math.isinf(self.low):
            return f"≤ {self.high:.3g}"
        if math.isinf(self.high):
            return f"≥ {self.low:.3g}"
        for digits in range(3, 18):  # as many as tell the ends apart
            low, high = f"{self.low:.{digits}g}", f"{self.high:.{digits}g}"
            if self.low < self.high and low != high:
                return f"{low} to {high}"
        return f"{self.low:.3g}"

    def finding(self, trouble: str = "") -> Finding:
        """The verdict. `trouble` is what the claim's studies say about a missing value."""
        reason = self.unless or (trouble or self._lack if math.isnan(self.observed) else "")
        verdict = UNTESTED if reason else HOLDS if self.holds else FALSE
        observed = in_digits(self.observed)
        if verdict == FALSE and self.low <= float(observed) <= self.high:
            observed = f"{self.observed:.6g}"  # or rounding would hide why
        failed = not (self.holds or self.unless)
        words = (self.text, self.predicted, observed, self.accepted, verdict, reason)
        value, low, high = map(finite, (self.observed, self.low, self.high))
        return Finding(*words, self.quotes, failed, value, low, high)


class FailedClaims(AssertionError):
    """With the shipped parameters, the run does not bear out what a chapter says."""


def finite(number: float) -> float | None:
    """The number for a JSON file, which has no NaN and no infinity."""
    return float(number) if math.isfinite(number) else None


def in_digits(value: float) -> str:
    """Three digits of a number."""
    return "n/a" if math.isnan(value) else f"{value:#.3g}".rstrip(".")


def summary(findings: Sequence[Finding], scope: str = "page") -> str:
    """Markdown: the tally, an item for each claim that does not hold, and then other doubts."""
    claims, prose = [], []
    for finding in findings:
        if finding.verdict == HOLDS:
            continue
        quotes = "".join(f"“{quote}” " for quote in finding.quotes)
        if finding.text:
            claims.append(f"- **{finding.verdict.capitalize()}:** {quotes}({finding})")
        else:
            prose.append(f"- {quotes}({finding})")
    heading = ["", "This text has no claim, and is about another run:", ""] if prose else []
    return "\n".join([f"**{tally(findings, scope)}**", "", *claims, *heading, *prose])


def tally(findings: Sequence[Finding], scope: str = "page") -> str:
    """Say how many claims hold. The `scope` is "page" or "experiment"."""
    verdicts = [finding.verdict for finding in findings if finding.text]
    held, untested, false = map(verdicts.count, VERDICTS)
    if not verdicts:
        return f"This {scope} makes no claim."
    if held < len(verdicts):
        return f"Claims that hold: {held}. False: {false}. Not tested: {untested}."
    whole = f"All {held} claims of this {scope} hold" if held > 1 else f"This {scope}'s claim holds"
    fits = all(finding.verdict == HOLDS for finding in findings)
    return f"{whole}{'' if fits else ', but some of its text is about another run'}."
