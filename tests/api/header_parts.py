"""What the public headers declare, as lines of text."""

import re
import subprocess
from pathlib import Path

STRUCT = r"typedef struct \{(.*?)\} (\w+);"
ENUM = r"typedef enum \{(.*?)\} (\w+);"


def code_of(header):
    text = re.sub(r"/\*.*?\*/", " ", header.read_text(), flags=re.DOTALL)
    return re.sub(r"#ifdef __cplusplus.*?#endif", "", text, flags=re.DOTALL)


def statements(code):
    """Without the names of parameters, which no caller depends on."""
    for text in code.split(";")[:-1]:
        yield re.sub(r"(?<=[ *])\w+(?=(\[\w+\])?(,|\)$))", "", " ".join(text.split()))


def constants(body):
    return re.findall(r"\bSM_\w+", body)


def macros(code):
    return re.findall(r"#define (SM_\w+)", code)


def declarations(include):
    """What a program's source may rely on. Each line starts with its header."""
    for header in include.glob("staymodal/*.h"):
        code = code_of(header)
        lines = [f"macro {name}" for name in macros(code)]
        code = " ".join(re.sub(r"(?m)^#.*", "", code).split())
        for body, name in re.findall(STRUCT, code):
            lines += [f"struct {name} {i:02} {text}" for i, text in enumerate(statements(body), 1)]
        for body, name in re.findall(ENUM, code):
            lines += [f"enum {name} {constant}" for constant in constants(body)]
        for text in statements(re.sub(f"{STRUCT}|{ENUM}", "", code)):
            lines.append(text if text.startswith("typedef") else f"function {text}")
        for line in lines:
            # An array may grow, and the layout holds its size.
            line = re.sub(r"\[\d{3,}\]", "[]", re.sub(r" (?=[,)\[])", "", line))
            yield f"{header.name} {line}"


def layout(include):
    """What a compiled program relies on besides: the structs' sizes and the constants' values."""
    code = " ".join(code_of(header) for header in include.glob("staymodal/*.h"))
    terms = macros(code)
    structs = re.findall(STRUCT, code, re.DOTALL)
    terms += [f"sizeof({name})" for _, name in structs]
    terms += [each for body, _ in re.findall(ENUM, code, re.DOTALL) for each in constants(body)]
    prints = "".join(f'printf("{term} = %.9g\\n", (double){term});\n' for term in terms)
    Path("layout.c").write_text(
        f"#include <staymodal/staymodal.h>\n#include <stdio.h>\nint main(void) {{\n{prints}}}\n"
    )
    subprocess.run(["cc", "-I", include, "layout.c", "-o", "layout"], check=True)
    # A new field may fit into padding, and leave the size as it was.
    counts = [f"fields({name}) = {body.count(';')}" for body, name in structs]
    return counts + subprocess.check_output(["./layout"], text=True).splitlines()
