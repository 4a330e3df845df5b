"""An add-in's own VBA, run in pyOpenVBA's interpreter, on the real registry, DLL and COM server.

As a program, this is an Excel that opens an add-in, prints what some VBA calls return, and closes.
"""

import json
import sys
import uuid

from pyopenvba import ExcelFile
from pyopenvba.interpreter._objects import VBAObject, method
from pyopenvba.interpreter._values import error

from tests.excel import vba
from tests.windows import dll
from tests.windows.computer import REGISTRY


class Windows(VBAObject):
    """What vba.connected asks for. `library` is the DLL's handle, once the VBA has loaded it."""

    def __init__(self):
        self.library = self.server = None
        self.commands, self.identity = set(), uuid.uuid4()
        self.before_call = lambda: None

    @method
    def Setting(self, section, key):
        return REGISTRY.text(rf"HKEY_CURRENT_USER\Software\VB and VBA Program Settings\{section}", key)

    @method
    def Library(self, path):
        self.library = dll.load_library(path)
        return float(bool(self.library))

    @method
    def Start(self, command):
        command += f" {self.identity}"  # The DLL outlives each test, and remembers its command lines.
        self.commands.add(command)
        try:
            self.server = dll.start(self.library, command)
        except dll.ComError as problem:
            return str(problem)
        return ""

    @method
    def CallUDF(self, module, name, arguments):
        self.before_call()
        try:
            return vba.to_vba(self.server.call_udf(module, name, vba.to_python(arguments)))
        except dll.ComError as problem:
            raise error(*problem.args) from None

    def close(self):
        self.server = None
        for command in self.commands:
            dll.stop(self.library, command)


def opened(addin, windows):
    with ExcelFile(addin) as book:
        modules = {name: book.get_module(name).replace("\r\n", "\n") for name in book.module_names()}
    return vba.connected(modules, windows)


def main():
    app = opened(sys.argv[1], Windows())
    print(json.dumps([vba.call(app, expression) for expression in sys.argv[2:]], default=str))


if __name__ == "__main__":
    main()
