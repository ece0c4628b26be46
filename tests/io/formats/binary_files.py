"""Writers of test files, made from the formats' descriptions. All records are synthetic."""

import struct

import h5py
import numpy as np


def uff_function(values, name="sway", step=1 / 64, **more):
    """One dataset 58, or 58b if `order` is < or >, in Fortran's fixed columns."""
    own = {"unit": "g", "kind": 1, "axis": 17, "type": 12, "node": 0, "direction": 0, "start": 0.0}
    own |= {"double": False, "order": None, "time": None, "end": "\n", "stray": "", **more}
    values, even, double = np.asarray(values), own["time"] is None, own["double"]
    parts = [values.real, values.imag] if np.iscomplexobj(values) else [values]
    form = {(1, False): 2, (1, True): 4, (2, False): 5, (2, True): 6}[len(parts), double]
    axis = "{:10}    0    0    0 {:20} {:20}".format
    head = [name, "NONE", "NONE", "NONE", "NONE"]
    head += [
        f"{own['kind']:5}{0:10}{0:5}{0:10} {'NONE':10}{own['node']:10}{own['direction']:4} NONE"
        f"{0:16}{0:4}",
        f"{form:10}{len(values):10}{even:10}{own['start']:13.5E}{step * even:13.5E}{0:13.5E}",
        axis(own["axis"], "Time", "s"),
        axis(own["type"], "NONE", own["unit"]),
    ] + 2 * [axis(0, "NONE", "NONE")]
    points = list(zip(*([] if even else [own["time"]]), *parts))
    codes = ("" if even else "f") + ("d" if double else "f") * len(parts)
    if own["order"]:
        body = b"".join(struct.pack(own["order"] + codes, *point) for point in points)
        number = f"    58b{1 + (own['order'] == '>'):6}{2:6}{11:12}{len(body):12}     0     0"
        body += own["stray"].encode()
    else:
        cells = [
            format(value, "20.12E" if code == "d" else "13.5E")
            for point in points
            for value, code in zip(point, codes)
        ]
        each = 4 if double else 6
        rows = ["".join(cells[i : i + each]) + own["end"] for i in range(0, len(cells), each)]
        number, body = "    58", "".join(rows).encode()
    lines = "".join(line + own["end"] for line in ["    -1", number, *head])
    return lines.encode() + body + f"    -1{own['end']}".encode()


def uff_units(units_a_metre):
    """Dataset 164."""
    factors = "".join(f"{factor:25.17E}".replace("E", "D") for factor in (units_a_metre, 1, 1))
    return (
        f"    -1\n   164\n         5mm (milli-newton)\n{factors}\n  2.7315D+02\n    -1\n".encode()
    )


def set_class(item, kind):
    """As MATLAB writes it: a C string with no room for its NUL."""
    text = h5py.h5t.C_S1.copy()
    text.set_size(len(kind))
    scalar = h5py.h5s.create(h5py.h5s.SCALAR)
    h5py.h5a.create(item.id, b"MATLAB_class", text, scalar).write(np.array(kind, "S"), text)


def save_mat73(path, variables):
    """MAT 7.3: HDF5 with reversed axes and a class on each array, behind a header of 512 bytes."""

    def put(group, name, value):
        if isinstance(value, dict):
            item, kind = group.create_group(name), "struct"
            for key, member in value.items():
                put(item, key, member)
            fields = np.empty(len(value), h5py.vlen_dtype("S1"))
            for index, key in enumerate(value):
                fields[index] = np.array(list(key), "S1")
            item.attrs["MATLAB_fields"] = fields
        elif isinstance(value, str):
            codes = np.frombuffer(value.encode("utf-16-le"), "<u2")[:, None]
            item, kind = group.create_dataset(name, data=codes), "char"
            item.attrs["MATLAB_int_decode"] = np.int32(2)
        else:
            array = np.atleast_2d(value)
            item = group.create_dataset(name, data=array.T, compression="gzip")
            kind = {"float64": "double", "float32": "single"}.get(
                array.dtype.name, array.dtype.name
            )
        set_class(item, kind)

    with h5py.File(path, "w", userblock_size=512) as file:
        for name, value in variables.items():
            put(file, name, value)
    with open(path, "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(116) + bytes(8) + b"\0\2IM")
