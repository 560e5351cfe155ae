"""Verifies FITS files with astropy, and prints what they hold as JSON.

Each file's name maps to a list of its HDUs, or to the complaint that astropy has about it.
"""

import json
import sys
import warnings

from astropy.io import fits
from astropy.time import Time
from astropy.utils import iers


def slices(section: str) -> tuple[slice, ...]:
    """A section such as [33:3680,1:1], which counts from one and has x first, as NumPy's index."""
    axes = [[int(end) for end in axis.split(":")] for axis in section.strip("[]").split(",")]
    return tuple(slice(first - 1, last, *step) for first, last, *step in reversed(axes))


def describe(hdu: fits.PrimaryHDU | fits.ImageHDU) -> dict[str, object]:
    """An HDU's header, its pixels, those of each section, and its DATE-OBS in seconds since 1970."""
    found: dict[str, object] = {"header": dict(hdu.header)}
    if "DATE-OBS" in hdu.header:
        scale = hdu.header["TIMESYS"].lower()
        found["unix_time"] = Time(hdu.header["DATE-OBS"], format="fits", scale=scale).unix
    if hdu.data is not None:
        found["shape"] = hdu.data.shape
        found["pixels"] = hdu.data.astype(float).ravel().tolist()
        found["sections"] = {
            key: hdu.data[slices(section)].astype(float).ravel().tolist()
            for pattern in ["????SEC*", "?SEC??"]
            for key, section in hdu.header[pattern].items()
        }
    return found


def read(name: str) -> list[dict[str, object]] | str:
    """The HDUs of the file `name`. Even a warning about it is a complaint."""
    try:
        with fits.open(name) as hdus:
            hdus.verify("exception")
            return [describe(hdu) for hdu in hdus]
    except (fits.VerifyError, fits.verify.VerifyWarning, OSError) as error:
        return f"{type(error).__name__}: {error}"


if __name__ == "__main__":
    iers.conf.auto_download = False
    warnings.simplefilter("error", fits.verify.VerifyWarning)
    json.dump({name: read(name) for name in sys.argv[1:]}, sys.stdout)
