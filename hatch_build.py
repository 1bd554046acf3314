"""The build hook that leaves `dotstack` as a wheel's only import name.

Each package listed as `private` in pyproject.toml is copied under it, so that `stacking` becomes
`dotstack._stacking`, and references are rewritten within their lines. Tracebacks from an installed
wheel therefore have the repository's line numbers. CONTRIBUTING.md lists the forms.
"""

import ast
import re
from collections.abc import Collection, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

PUBLIC = "dotstack"
PREFIX = f"{PUBLIC}._"

_TAKE_A_MODULE_NAME = {"__import__", "files", "find_spec", "import_module", "run_module"}
_IMPORT_IN_TEXT = re.compile(r"(?:^|;)\s*(?:from (\w+)[\w.]* import |import (\w+))", re.MULTILINE)


class RewriteError(Exception):
    """A reference that works in a checkout would fail in the wheel."""


class Edit(NamedTuple):
    """Replace `pattern`, which must match where `node` starts, as `re.sub` would."""

    node: ast.alias | ast.ImportFrom | ast.Constant
    pattern: str
    replacement: str


class PrivatePackagesHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self._staging = TemporaryDirectory()
        if version == "editable":
            return
        root, private = Path(self.root), self.config["private"]
        modules = modules_of(root, private)
        for package in [PUBLIC, *private]:
            for path in self._files_of(package):
                content = (root / path).read_bytes()
                if path.suffix in (".py", ".pyi"):
                    content = rewrite(content, modules, str(path))
                target = path.as_posix()
                if package != PUBLIC:
                    target = f"{PUBLIC}/_{target}"
                viewports_by_solid = Path(self._staging.name, target)
                viewports_by_solid.parent.mkdir(parents=True, exist_ok=True)
                viewports_by_solid.write_bytes(content)
                build_data["force_include"][str(viewports_by_solid)] = target

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._staging.cleanup()

    def _files_of(self, package: str) -> Iterator[Path]:
        for found in sorted(Path(self.root, package).rglob("*")):
            path = found.relative_to(self.root)
            if found.is_file() and not self.build_config.path_is_excluded(str(path)):
                yield path


def modules_of(root: Path, packages: Collection[str]) -> set[str]:
    """The dotted name of every module and package in `packages`, themselves included."""
    paths = (path for package in packages for path in (root / package).rglob("*.py"))
    names = (".".join(path.relative_to(root).with_suffix("").parts) for path in paths)
    return {name.removesuffix(".__init__") for name in names}


def rewrite(source: bytes, modules: Collection[str], filename: str) -> bytes:
    """`source`, with each reference to one of `modules` pointing under the public package."""
    lines = source.splitlines(keepends=True)
    edits = _edits(ast.parse(source, filename), modules, filename)
    # From right to left, so that an edit leaves the columns of those to come as they were.
    for node, pattern, replacement in sorted(edits, key=lambda edit: -edit.node.col_offset):
        line, column = lines[node.lineno - 1], node.col_offset
        rest, count = re.subn(f"^{pattern}".encode(), replacement.encode(), line[column:])
        if not count:
            raise RewriteError(f"{filename}:{node.lineno}: write the name plainly, on one line")
        lines[node.lineno - 1] = line[:column] + rest
    return b"".join(lines)


def _edits(tree: ast.Module, modules: Collection[str], filename: str) -> Iterator[Edit]:
    nodes = list(ast.walk(tree))
    docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
    module_arguments = {argument for node in nodes for argument in _module_arguments(node)}
    for node in nodes:
        if isinstance(node, ast.ImportFrom):
            if node.module and not node.level and _top(node.module) in modules:
                yield Edit(node, r"(from\s+)(?=\w)", rf"\1{PREFIX}")
        elif isinstance(node, ast.Import):
            for alias in node.names:
                if _top(alias.name) in modules:
                    yield _edit_of_import(alias, filename)
        elif isinstance(node, ast.Constant) and node not in docstrings:
            if not isinstance(text := node.value, str):
                continue
            # With no dot, "renderer" is as likely to be a word as a module.
            if text in modules and ("." in text or node in module_arguments):
                yield Edit(node, rf"""(["'])(?={re.escape(text)}\1)""", rf"\1{PREFIX}")
            elif _refers_to(modules, text):
                raise RewriteError(
                    f"{filename}:{node.lineno}: the string {text!r} names a package that the "
                    "wheel moves; import it, or spell out one whole module name"
                )


def _edit_of_import(alias: ast.alias, filename: str) -> Edit:
    if alias.asname:
        return Edit(alias, "", PREFIX)
    if "." in alias.name:
        raise RewriteError(
            f"{filename}:{alias.lineno}: `import {alias.name}` binds a name that the wheel "
            "lacks; use `from ... import` or `import ... as`"
        )
    return Edit(alias, alias.name, f"{PREFIX}{alias.name} as {alias.name}")


def _module_arguments(node: ast.AST) -> list[ast.expr]:
    """The arguments of `node`, if it is a call such as `import_module(...)`."""
    if isinstance(node, ast.Call) and ast.unparse(node.func).split(".")[-1] in _TAKE_A_MODULE_NAME:
        return [*node.args, *(keyword.value for keyword in node.keywords)]
    return []


def _refers_to(modules: Collection[str], text: str) -> bool:
    """Whether `text` is the start of a module's name, a name within a module, or an import."""
    if re.fullmatch(r"\w+\.[\w.:]*", text):
        return ".".join(re.split("[.:]", text)[:2]).removesuffix(".") in modules
    return any((first or second) in modules for first, second in _IMPORT_IN_TEXT.findall(text))


def _top(name: str) -> str:
    return name.partition(".")[0]
