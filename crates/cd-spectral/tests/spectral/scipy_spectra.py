"""Writes scipy_spectra.json: SciPy's windows, filters and spectra of two seeded series."""

import json
from pathlib import Path

import numpy as np
from scipy import ndimage, signal, stats

random = np.random.default_rng(5)
x = (10 + signal.lfilter([1], [1, -0.6], random.normal(size=120))).round(3)
y = (np.roll(x, 2) + random.normal(size=120)).round(3)

WINDOWS = {
    "boxcar": "boxcar",
    "triangle": "triang",
    "bartlett": "bartlett",
    "hann": "hann",
    "hamming": "hamming",
    "blackman": "blackman",
    "blackman-harris": "blackmanharris",
    "flat-top": "flattop",
    "parzen": "parzen",
    "lanczos": "lanczos",
    "tukey:0.6": ("tukey", 0.6),
    "kaiser:8": ("kaiser", 8),
    "gaussian:1.5": ("gaussian", 1.5),
}
numbers = {"x": x, "y": y}
for name, window in WINDOWS.items():
    numbers[f"symmetric {name}"] = signal.get_window(window, 8, fftbins=False)
    numbers[f"periodic {name}"] = signal.get_window(window, 8)

BANDS = {
    "low": (1 / 12, "lowpass"),
    "high": (1 / 12, "highpass"),
    "band": ([0.05, 0.2], "band"),
    "stop": ([0.05, 0.2], "bandstop"),
}
for name, (cutoff, kind) in BANDS.items():
    for order in (3, 16):
        sections = signal.butter(order, cutoff, kind, fs=1, output="sos")
        numbers[f"both {name} {order}"] = signal.sosfiltfilt(sections, x)
        start = signal.sosfilt_zi(sections) * x[0]
        numbers[f"causal {name} {order}"] = signal.sosfilt(sections, x, zi=start)[0]
    response = signal.freqz_sos(sections, [0.04, 0.08, 0.1], fs=1)[1]
    numbers[f"gain {name}"] = abs(response)
    numbers[f"phase {name}"] = np.angle(response, deg=True)

b, a = signal.cheby1(3, 1, 0.3)
numbers |= {"b": b, "a": a, "filtfilt": signal.filtfilt(b, a, x)}
numbers["lanczos"] = weights = signal.firwin(25, 1 / 12, window="lanczos", fs=1)
for ends, mode in {"mirror": "mirror", "hold": "nearest", "cyclic": "wrap"}.items():
    numbers[f"lanczos {ends}"] = ndimage.convolve1d(x, weights, mode=mode)

for length in (30, 25):
    options = {"fs": 12, "nperseg": length}
    frequency, power = signal.welch(x, **options)
    cross = signal.csd(x, y, **options)[1][1:]
    numbers |= {
        f"frequency {length}": frequency[1:],
        f"power {length}": power[1:],
        f"detrended {length}": signal.welch(x, window="hamming", detrend="linear", **options)[1][
            1:
        ],
        f"cospectrum {length}": cross.real,
        f"quadrature {length}": cross.imag,
        f"coherence {length}": signal.coherence(x, y, **options)[1][1:],
    }

# Seven Hann segments, whose neighbours correlate by a sixth.
freedom = 14 / (1 + 2 / 36 * 6 / 7)
numbers["chi squared"] = np.array([stats.chi2.ppf(0.95, f) / f for f in (freedom, freedom / 2)])

rows = (
    f"{json.dumps(name)}: {json.dumps([float(f'{value:.12g}') for value in values])}"
    for name, values in numbers.items()
)
Path(__file__).with_suffix(".json").write_text("{\n" + ",\n".join(rows) + "\n}\n")
