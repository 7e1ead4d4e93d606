"""Proves a certificate, and checks the constraints that the user adds to its own."""

from dataclasses import replace
from functools import partial

from campaign.errors import InputError
from campaign.operations.verify.measuring import (
    Measures,
    ProgressCallback,
    Violation,
    find_violations,
    measure,
)
from campaign.operations.verify.verification import Constraints, Verification, check_constraints, judged
from campaign.published.known import serves
from campaign.wordlists.opening import Input, ReadingOptions
from campaign.wordlists.word_list import WordList
from solvers.codes.certificate import Certificate, read_certificate
from solvers.codes.code import Code, CountedCode
from solvers.codes.errors import FormatError, InvalidCodeError
from solvers.codes.instance import MAX_WORDS, Instance


def certificate_in(file: Input, options: ReadingOptions) -> Certificate | None:
    """Returns the certificate that `file` holds, not yet proved, or None if it holds something else.

    Raises InputError if it is damaged or too large to prove, or if one of the `options` for word lists is
    set.
    """
    with file.blamed():
        if (fields := file.certificate) is None:
            return None
        if given := [name for name, value in vars(options).items() if value is not None]:
            raise InputError(f"it is a certificate, which is checked whole; leave out --{given[0]}")
        try:
            return read_certificate(fields)
        except FormatError as error:
            raise InputError(str(error)) from None


def check_certificate(
    certificate: Certificate, source: str, asked: Constraints, progress: ProgressCallback | None = None
) -> Verification:
    """Proves the certificate from the file `source`, checks what the user `asked`, and returns the verdict.

    A listed code is measured as any list is. For a counted code the result is not `exact`, and has only the
    bounds that are proved. If those do not cover what was asked, its words are listed and measured, or if
    they are too many it gets the violation "unproved". A false certificate gives a result of size 0 that is
    not valid.
    """
    from solvers.verifier.check import verify_certificate

    claimed, code, size = certificate
    wanted = _with_claims(asked, claimed)
    instance = wanted.instance(code.n)
    try:
        verify_certificate(certificate, partial(progress, "proving the certificate") if progress else None)
    except InvalidCodeError as error:
        nothing = Measures(0, code.n, None, None, 0, code.n, None, metric=claimed.metric)
        reason = Violation("certificate", 0, (), f"the certificate is false: {error}")
        return replace(judged(nothing, claimed, 1, [reason]), exact=False)
    counted = isinstance(code, CountedCode)
    if not size or (counted and serves(claimed, instance)):
        return _bounded(claimed, size, instance, [])
    if counted and serves(further := replace(claimed, d=instance.d), instance) and _is_proved(further, code):
        return _bounded(further, size, instance, [])
    if size <= MAX_WORDS:
        return check_constraints(_listed(code, size, source), wanted, progress)
    return _bounded(claimed, size, instance, _unproved(certificate, instance, source))


def _with_claims(asked: Constraints, claimed: Instance) -> Constraints:
    """Returns what the user `asked`, with the certificate's `claimed` constraints where the user is silent.

    The claimed distance and RC are not carried over to another metric, nor RC to a larger distance.
    """
    same_metric = asked.metric in (None, claimed.metric)
    return Constraints(
        claimed.d if asked.distance is None and same_metric else asked.distance,
        asked.rc or (claimed.rc and same_metric and (asked.distance or 0) <= claimed.d),
        (claimed.gc_min, claimed.gc_max) if asked.gc is None else asked.gc,
        claimed.max_run if asked.max_run is None else asked.max_run,
        asked.metric or claimed.metric,
        (*claimed.avoid, *asked.avoid),
        asked.avoid_site,
        max_stem=claimed.max_stem if asked.max_stem is None else asked.max_stem,
        flanks=asked.flanks,
    )


def _is_proved(instance: Instance, code: Code) -> bool:
    """Returns whether the verifier accepts `code` for `instance`."""
    from solvers.verifier.check import verify

    try:
        verify(instance, code)
    except InvalidCodeError:
        return False
    return True


def _bounded(proved: Instance, size: int, instance: Instance, violations: list[Violation]) -> Verification:
    """Returns the verdict for `instance` on a code of `size` words that is known only to meet `proved`.

    The constraints of `proved` stand in for the measures, so the result is not `exact`.
    """
    apart, mirrored = proved.d if size > 1 else None, proved.d if proved.rc and size else None
    bounds = Measures(
        size, proved.n, apart, mirrored, proved.gc_min, proved.gc_max, None, metric=proved.metric
    )
    return replace(judged(bounds, instance, len(violations), violations), exact=False)


def _listed(code: Code, count: int, source: str) -> WordList:
    """Returns the first `count` words of `code` as a list from the file `source`, numbered from 1."""
    return WordList(source, code.first(count), range(1, count + 1), unit="word")


def _unproved(certificate: Certificate, instance: Instance, source: str) -> list[Violation]:
    """Returns the violations of a code that is too large to list, and whose proof does not cover `instance`.

    The first says just that. Any others are found among the code's first LAB_SIZE words.
    """
    from solvers.verifier.sides import LAB_SIZE

    words = _listed(certificate.code, LAB_SIZE, source)
    _, offenders = find_violations(words, measure(words, metric=instance.metric), instance)
    message = f"it proves {certificate.instance} but not {instance}, and is too large to list"
    return [Violation("unproved", 0, (), message), *offenders]
