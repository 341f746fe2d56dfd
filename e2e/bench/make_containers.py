#!/usr/bin/python3
"""Copy the synthetic slide.zarr that make_data.py wrote in the folder given, as slide.n5 and slide.h5.

Both keep its levels, chunk size and Blosc compression. As there, equal chunks are stored once.
Needs Debian's python3-h5py, python3-numcodecs and python3-numpy. What is already there is kept.
"""
import json
import mmap
import os
import re
import struct
import sys
from pathlib import Path

import h5py
import numpy as np

from make_data import CHANNELS, CODEC, write_json

BLOSC_FILTER = 32001
# Large enough to keep the nodes of the chunk index apart, as real chunks would.
STAND_IN_BYTES = 512


def levels_of(zarr):
    """Each level's name, array metadata, and chunk files by their coordinates."""
    for dataset in json.loads((zarr / ".zattrs").read_text())["multiscales"][0]["datasets"]:
        folder = zarr / dataset["path"]
        array = json.loads((folder / ".zarray").read_text())
        grid = np.ndindex(*(size // edge for size, edge in zip(array["shape"], array["chunks"])))
        yield dataset["path"], array, {at: folder.joinpath(*map(str, at)) for at in grid}


def write_n5(path, zarr):
    factors = []
    for name, array, chunks in levels_of(zarr):
        factors.append([2 ** len(factors)] * 2 + [1])
        block = array["chunks"][::-1]
        write_json(path / f"s{name}" / "attributes.json", {
            "dimensions": array["shape"][::-1], "blockSize": block, "dataType": "uint16",
            "compression": {"type": "blosc", "cname": "lz4", "clevel": 5, "shuffle": 1, "blocksize": 0}})
        written = {}
        for at, source in chunks.items():
            target = path.joinpath(f"s{name}", *map(str, at[::-1]))
            target.parent.mkdir(parents=True, exist_ok=True)
            first = written.setdefault(source.stat().st_ino, target)
            if first != target:
                os.link(first, target)
                continue
            samples = np.frombuffer(CODEC.decode(source.read_bytes()), "<u2").astype(">u2")
            target.write_bytes(struct.pack(">HH3I", 0, 3, *block) + CODEC.encode(samples))
    write_json(path / "attributes.json", {
        "n5": "4.0.0", "axes": ["x", "y", "c"], "units": ["um", "um", ""], "resolution": [1, 1, 1],
        "downsamplingFactors": factors, "coordinateArrays": {"c": [name for name, _ in CHANNELS]},
        "intensityLimits": {"min": 150, "max": 1500}})


def write_hdf5(path, zarr):
    with h5py.File(path, "w", libver="earliest") as file:
        for key, value in json.loads((zarr / ".zattrs").read_text()).items():
            file.attrs[key] = json.dumps(value)
        for name, array, chunks in levels_of(zarr):
            data = file.create_dataset(
                name, array["shape"], "<u2", chunks=tuple(array["chunks"]), allow_unknown_filter=True,
                compression=BLOSC_FILTER, compression_opts=(2, 2, 2, 2 * int(np.prod(array["chunks"])), 5, 1, 1))
            written = {}
            for at, source in chunks.items():
                corner = tuple(i * edge for i, edge in zip(at, array["chunks"]))
                first = written.get(source.stat().st_ino)
                if first:
                    data.id.write_direct_chunk(corner, struct.pack("<IQ", *first).ljust(STAND_IN_BYTES))
                    continue
                data.id.write_direct_chunk(corner, source.read_bytes())
                info = data.id.get_chunk_info_by_coord(corner)
                written[source.stat().st_ino] = (info.size, info.byte_offset)
    share_chunks(path)


def share_chunks(path):
    """HDF5 has no hard links for chunks, so each stand-in's entry in the index is pointed at the chunk that it names."""
    with open(path, "r+b") as file, mmap.mmap(file.fileno(), 0) as content:
        for leaf in [match.start() for match in re.finditer(b"TREE\x01\x00", content)]:
            for i in range(struct.unpack_from("<H", content, leaf + 6)[0]):
                entry = leaf + 24 + 48 * i
                size, address = struct.unpack_from("<I36xQ", content, entry)
                if size == STAND_IN_BYTES:
                    content[entry:entry + 4] = content[address:address + 4]
                    content[entry + 40:entry + 48] = content[address + 4:address + 12]


if __name__ == "__main__":
    out = Path(sys.argv[1])
    for name, write in {"slide.n5": write_n5, "slide.h5": write_hdf5}.items():
        if not (out / name).exists():
            write(out / name, out / "slide.zarr")
