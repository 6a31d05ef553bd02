"""Wythe's exceptions. A wrong type raises TypeError, an unknown id KeyError, and the file system OSError."""


class Error(Exception):
    """The base of Wythe's own exceptions."""


class InputError(Error, ValueError):
    """A file, a document or a description was refused as a whole."""


class WallError(Error, ValueError):
    """A wall could not be built in full. The message names the wall and the cause."""


class ExportError(Error, ValueError):
    """An export was refused, and no file was changed."""


class EditError(WallError, InputError):
    """An edit was refused. The model and its history are as they were."""
