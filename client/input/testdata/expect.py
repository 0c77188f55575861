"""Record what tifffile, Pillow, h5py and openpyxl read from the files of a folder.

    expect.py FOLDER

This writes FOLDER/expected.npz, with an array for each input that the tests then read themselves.
Its first axis counts the rows. What the library cannot read, or what is no array of real numbers,
is left out.
"""

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import h5py
import numpy as np
import openpyxl
import tifffile
from PIL import Image

MOST_VALUES = 10_000_000  # the tests hold two copies of an array in memory
Arrays = Iterator[tuple[str, np.ndarray]]


def read_tiff(path: Path) -> Arrays:
    if path.name.startswith("pillow-"):
        yield "", np.asarray(Image.open(path))[None]
        return
    with tifffile.TiffFile(path) as file:
        series = file.series[0]
        data, axes = series.asarray(), series.axes
    if set(axes) <= set("TZCYXS"):  # the order in which a hyperstack is read
        leading = sorted(set(axes) & set("TZC"), key="TZC".index)
        order = leading + [axis for axis in axes if axis not in leading]
        data, axes = data.transpose([axes.index(axis) for axis in order]), "".join(order)
    yield "", data[None] if axes[0] in "CYS" else data


def read_hdf5(path: Path) -> Arrays:
    with h5py.File(path) as file:
        names: list[str] = []
        file.visit_links(names.append)
        for name in names[:: len(names) // 100 + 1]:
            if isinstance(file.get(name, getlink=True), h5py.ExternalLink):
                continue
            dataset = file.get(name)
            if isinstance(dataset, h5py.Dataset) and dataset.dtype.kind in "biuf" and dataset.scaleoffset is None:
                if (dataset.size or 0) > MOST_VALUES:
                    continue
                try:
                    yield f":{name}", np.atleast_1d(dataset[()])
                except OSError:  # a filter that h5py lacks
                    continue


def read_workbook(path: Path) -> Arrays:
    """Give the row, the column and the value of each number on each sheet."""
    for sheet in openpyxl.load_workbook(path, data_only=True).worksheets:
        cells = [cell for row in sheet.iter_rows() for cell in row if isinstance(cell.value, (int, float))]
        yield f":{sheet.title}", np.array([(cell.row, cell.column, cell.value) for cell in cells], float)


def main() -> None:
    folder = Path(sys.argv[1])
    readers = {
        ".tif": read_tiff,
        ".tiff": read_tiff,
        ".h5": read_hdf5,
        ".hdf5": read_hdf5,
        ".xlsx": read_workbook,
        ".xlsm": read_workbook,
    }
    arrays: dict[str, Any] = {}
    for path in sorted(folder.iterdir()):
        try:
            for part, array in readers[path.suffix](path) if path.suffix in readers else ():
                if array.size and array.dtype.kind in "biuf":
                    arrays[path.name + part] = array
        except Exception as error:  # each library has errors of its own
            print(f"{path.name} is left out: {error}")
    np.savez_compressed(folder / "expected.npz", **arrays)


if __name__ == "__main__":
    main()
