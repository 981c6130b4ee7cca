"""A design in an engineer's words and units, with none of its keys."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from synthesis.design.places import steering_text
from synthesis.design.result import Result
from synthesis.design.schema import Design
from synthesis.keys.controls import Choice, Control, Rows, Slider, Switch
from synthesis.keys.kinds import Kind
from synthesis.methods import METHODS
from synthesis.notation import listed, percent, short, typeset
from synthesis.quantities import frequency_text
from synthesis.spec.measurands import REQUIRABLE
from synthesis.studies.blocks import Table
from synthesis.studies.summary import held_text

Line = tuple[str, str]
_KEY = re.compile(
    r"""(?<!\w)'[^']*'|`([\w.]+)`|\b((?:[a-z]+\.)?[a-z][a-z0-9]*_[a-z_]+|array\.up)\b"""
)
_KEY_WORDS = {
    "steer.theta_deg": "θ alone",
    "require.directivity_dbi": "a required directivity",
    "array.up": "the layout's upward direction, in the design file",
    "hpbw_deg": "the half-power width",
    "half_width_deg": "the half-width",
    "scan_deg": "the scan range",
    "z0_ohm": "in the import dialog",
    "separable": "“Separable”",
    "ring": "“Ring sidelobes”",
    "circular": "“Circular aperture”",
    "full": "“The best over all weights”",
    "dipole": "the ideal dipole",
}


def in_plain_words(sentence: str) -> str:
    """A warning or a refusal with true minus signs, and with the controls' words in place of keys.
    A message puts a key between backticks where it could be taken for a plain word."""
    if not _KEY.search(sentence):
        return typeset(sentence)
    titles = {name: f"“{kind.title}”" for name, kind in METHODS.items()} | _KEY_WORDS
    for kind in METHODS.values():
        titles |= {path: f"the {label.lower()}" for path, label in kind.labels().items()}
    return typeset(_KEY.sub(lambda key: titles.get(key[1] or key[2], key[0]), sentence))


def requirement_sentences(result: Result) -> list[str]:
    """What must hold and where. With no requirement, that is the design's own limits."""
    design, antenna = result.design, result.worst_case.antenna
    require = design.require
    limits = [
        f"{in_lower_case(c.quantity.label)} "
        f"{'at least' if c.quantity.at_least else 'at most'} {c.limit.bound_text}{held_text(result, c)}"
        for c in result.deciding_checks
    ]
    if not limits:
        return ["No limit is set, so there is nothing to pass or fail."]
    opening = "Required" if require.has_limits else "No requirement is set. The design's own limits"
    where = [f"steered to {steering_text(design, antenna, result.worst_case.own)}"]
    if not antenna.can_be_steered:
        where = ["with the sector as given"]
    if require.scan_deg:
        planes = ", in every plane" if antenna.visible.dimensions == 2 else ""
        if abs(antenna.theta_deg) <= require.scan_deg:
            where = []
        where.append(f"at every steering up to {short(require.scan_deg)}° from broadside{planes}")
    if require.scan:
        where.append(f"at every steering over {scan_text(require.scan.model_dump())}")
    if count := len(result.beams):
        where.append(f"at each of {count} stored beams" if count > 1 else "at the stored beam")
    has_exceptions = any(held_text(result, check) for check in result.deciding_checks)
    checked = "Any other limit is checked" if has_exceptions else "It is checked"
    sentences = [
        typeset(f"{opening}: {'; '.join(limits)}."),
        typeset(f"{checked} {' and '.join(where)}{_band(design)}."),
    ]
    return sentences[: 1 if all(held_text(result, c) for c in result.deciding_checks) else 2]


def in_lower_case(label: str) -> str:
    """A label within a sentence. One that is all capitals, such as EIRP, keeps them."""
    return label if label.isupper() else f"{label[0].lower()}{label[1:]}"


def scan_text(scan: Mapping[str, Any]) -> str:
    """A box or a span of steerings."""
    names = {"az_deg": "azimuth", "el_deg": "elevation", "theta_deg": "θ"}
    return " and ".join(
        f"{name} {short(span[0])}° to {short(span[1])}°"
        for key, name in names.items()
        if (span := scan.get(key))
    )


def _settings(section: Mapping[str, Any], words: Mapping[str, str]) -> list[str]:
    """The words of each key that is set, with its value in their braces."""
    return [
        t.format(short(section[key])) for key, t in words.items() if section.get(key) is not None
    ]


def power_text(power: Mapping[str, Any]) -> str:
    words = {
        "channel_dbm": "{} dBm a channel",
        "loss_db": "{} dB loss",
        "noise_figure_db": "{} dB noise figure",
    }
    parts = _settings({**power, "loss_db": power.get("loss_db") or None}, words)
    if power.get("noise_figure_db") is not None:
        parts.append(f"antenna at {short(power.get('sky_k', 290))} K")
    if hertz := power.get("carrier_hz"):
        parts.append(f"carrier of {short(hertz / 1e6)} MHz")
    if taper_by := power.get("taper_by"):
        parts.append(f"taper by {taper_by}")
    return ", ".join(parts)


def _band(design: Design) -> str:
    centre, band = design.frequency_hz, design.require.bandwidth
    if not band:
        return f", at {frequency_text(centre)}" if centre else ""
    if not centre:
        return f", over a band of {short(100 * band)}%"
    low, high = (frequency_text(centre * (1 + side * band / 2)) for side in (-1, 1))
    return f", from {low} to {high}"


def antenna_table(result: Result) -> Table:
    """The array, its element, the method and the hardware, a line each."""
    design, layout = result.design, result.antenna.layout
    size = layout.size_text
    if wavelength := design.wavelength_m:
        size = f"{' by '.join(short(1000 * wavelength * s, 4) for s in layout.span if s) or '0'} mm ({size})"
    lines = [
        ("Array", _kind_text(design, design.array)),
        ("Aperture", f"{len(layout)} elements over {size}, from centre to centre"),
        ("Failed", failed_text([index + 1 for index in layout.failed])),
        ("Subarrays", _channels_text(result)),
        ("Element", _kind_text(design, design.element)),
        ("Wanted polarisation", design.polarisation or ""),
        ("Mount", f"tilted down by {short(design.tilt_deg)}°" if design.tilt_deg else ""),
        ("Power", power_text(design.power.model_dump()) if design.power else ""),
        ("Method", _method_text(design)),
        *_hardware_lines(design),
    ]
    if wavelength and design.frequency_hz:
        lines.insert(
            0,
            (
                "Frequency",
                f"{frequency_text(design.frequency_hz)}, where λ = {short(1000 * wavelength, 5)} mm",
            ),
        )
    return Table("The antenna", (), [line for line in lines if line[1]])


def failed_text(numbers: Sequence[float], most: int = 24) -> str:
    return (
        f"element{'s' if len(numbers) > 1 else ''} no. {listed(numbers, most)}" if numbers else ""
    )


def steps_text(hardware: Mapping[str, Any]) -> str:
    words = {
        "attenuator_step_db": "{} dB steps",
        "attenuator_range_db": "{} dB range",
        "phase_bits": "{} bits",
    }
    parts = _settings(hardware, words)
    return ", ".join(parts + (["true time delay"] if hardware.get("steering") == "delay" else []))


def subarrays_text(keys: Mapping[str, Any] | None) -> str:
    if not keys:
        return ""
    if size := keys.get("size"):
        parts = [f"blocks of {' × '.join(map(str, size if isinstance(size, list) else [size]))}"]
    else:
        parts = [
            f"dominoes from seed {keys.get('seed') or 0}" if keys.get("tiles") else "as listed"
        ]
    if keys.get("phase_at") == "element":
        parts.append("a phase shifter at each element")
    return ", ".join(
        parts + _settings({"tilt": keys.get("tilt_deg") or None}, {"tilt": "fixed tilt of {}°"})
    )


def calibration_text(measured: Mapping[str, Any] | None) -> str:
    values = measured and (measured.get("gain_db") or measured.get("phase_deg"))
    return f"{len(values)} channels" if values else ""


def errors_text(hardware: Mapping[str, Any]) -> str:
    words = {"amplitude_error_db": "{} dB rms", "phase_error_deg": "{}° rms"}
    parts = _settings({key: value or None for key, value in hardware.items()}, words)
    dead = hardware.get("failure_rate")
    return ", ".join(parts + ([f"{percent(dead)} dead"] if dead else []))


def limits_text(require: Mapping[str, Any]) -> str:
    """A requirement in a few words."""
    names = {
        "sll_db": "SLL",
        "hpbw_deg": "HPBW",
        "hpbw_cross_deg": "across",
        "hpbw_az_deg": "azimuth",
        "hpbw_el_deg": "elevation",
        "eirp_dbm": "EIRP",
        "g_over_t_db": "G/T",
        "directivity_dbi": "D",
        "ripple_db": "ripple",
        "realised_gain_dbi": "gain",
        "active_reflection": "reflection",
        "cross_pol_db": "cross-polar",
    }
    parts = [
        f"{names.get(key, 'efficiency')} {'≥' if quantity.at_least else '≤'} {short(value)}"
        f"{' ' if quantity.unit.startswith('dB') else ''}{quantity.unit}".replace(" ", "\u00a0")
        for key, quantity in REQUIRABLE.items()
        if (value := require.get(key)) is not None
    ]
    if count := len(require.get("masks") or ()):
        parts.append(f"{count}\u00a0mask{'s' if count > 1 else ''}")
    parts += [scan_text(box)] if (box := require.get("scan")) else []
    parts += [f"±{short(scan)}°"] if (scan := require.get("scan_deg")) else []
    parts += [f"{short(100 * band)}%\u00a0band"] if (band := require.get("bandwidth")) else []
    return ", ".join(parts)


def _hardware_lines(design: Design) -> list[Line]:
    hardware = design.hardware.model_dump() if design.hardware else {}
    return [
        ("Hardware steps", steps_text(hardware)),
        ("Calibration", calibration_text(hardware.get("calibration"))),
        ("Random errors", errors_text(hardware)),
    ]


def _channels_text(result: Result) -> str:
    keys, subarrays = result.design.subarrays, result.antenna.subarrays
    return (
        f"{len(subarrays)} channels: {subarrays_text(keys.model_dump())}"
        if keys and subarrays
        else ""
    )


def _method_text(design: Design) -> str:
    if (origin := design.method.designed_by) is design.method:
        return _kind_text(design, origin)
    return f"Weights frozen from {_kind_text(design.model_copy(update={'method': origin}), origin)}"


def _kind_text(design: Design, kind: Kind) -> str:
    reader = _Reader(design)
    kind.controls(reader)
    kind.folded_controls(reader)
    return " · ".join([kind.title, *reader.settings])


class _Reader:
    """A form that reads its controls out, and changes nothing."""

    last, may_size = None, False

    def __init__(self, design: Design) -> None:
        self.design = design
        self.settings: list[str] = []

    def get(self, path: str, default: Any = None) -> Any:
        section, _, key = path.partition(".")
        value = getattr(self.design, section).model_dump(include={key} if key else None)
        value = value.get(key) if key else value
        return default if value is None else value

    def set(self, path: str, value: object) -> None:
        pass

    def recall(self, path: str, slider: Slider) -> None:
        pass

    def note(self, words: str) -> None:
        pass

    def action(self, label: str, pressed: Callable[[], None], help: str) -> None:
        pass

    def show(self, path: str, control: Control) -> Any:
        value = self.get(path)
        if value in (None, [], "auto") or value is False:
            return value
        wavelength = self.design.wavelength_m if control.in_mm else None
        label = control.in_mm if wavelength else control.label
        name, _, unit = label.replace(", ", " ").removesuffix(")").partition(" (")
        if isinstance(control, Choice):
            self.settings.append(f"{label}: {control.options.get(value, value)}")
        elif isinstance(control, Rows):
            columns = control.columns.items()
            rows = (
                ", ".join(f"{title} {short(row[key])}" for key, (title, _) in columns)
                for row in value
            )
            self.settings.append(f"{label}: {'; '.join(rows)}")
        elif isinstance(control, Switch):
            self.settings.append(label)
        else:
            values = value if isinstance(value, list) else [value]
            words = (
                listed(round(1000 * wavelength * v, 3) for v in values)
                if wavelength
                else listed(values)
            )
            words += unit if unit in ("", "°") else f" {unit}"
            self.settings.append(
                f"{name} = {words}"
                + (f" ({listed(round(v, 4) for v in values)} λ)" if wavelength else "")
            )
        return value

    def show_pair(self, path: str, label: str, sliders: tuple[Slider, Slider]) -> None:
        value = self.get(path)
        self.settings.append(
            f"{label}: {' × '.join(map(short, value if isinstance(value, list) else [value] * 2))}"
        )

    def mode(
        self,
        label: str,
        current: str,
        options: Mapping[str, str],
        changed: Callable[[str], object],
        *,
        is_key: bool = False,
    ) -> None:
        if is_key or len(options) > 3:  # a short choice only picks the slider that follows it
            self.settings.append(f"{label}: {options[current]}")

    @contextmanager
    def fold(self, title: str, holds: str = "", *, lazy: bool = False) -> Iterator[bool]:
        yield title != "Positions"
