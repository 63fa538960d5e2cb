"""Runs a job's script or module as Python would, and leaves the launcher the reason if it fails."""
import os
import runpy
import sys
import traceback


def account(error):
    """The failure in the form of a Java stack trace, whose first line is what status shows."""
    frames = [frame for frame in traceback.extract_tb(error.__traceback__)
              if frame.filename != __file__ and "runpy" not in frame.filename]
    own = [frame for frame in frames if "/pyflink/" not in frame.filename and "/py4j/" not in frame.filename]
    first, _, rest = "".join(traceback.format_exception_only(type(error), error)).strip().partition("\n")
    if isinstance(error, SyntaxError):
        first, rest = "SyntaxError: %s" % error, ""
    elif own:
        first += " (%s, line %d)" % (os.path.basename(own[-1].filename), own[-1].lineno)
    trace = ["\tat %s(%s:%d)" % (frame.name, frame.filename, frame.lineno) for frame in reversed(frames)]
    return "\n".join([first] + ([rest] if rest else []) + trace)


def main(failure, kind, target, *arguments):
    sys.argv = [target, *arguments]
    try:
        if kind == "script":
            sys.path.insert(0, os.path.dirname(os.path.abspath(target)))
            runpy.run_path(target, run_name="__main__")
        else:
            runpy.run_module(target, run_name="__main__", alter_sys=True)
    except BaseException as error:
        if not (isinstance(error, SystemExit) and not error.code):
            with open(failure, "w", encoding="utf-8", errors="replace") as file:
                file.write(account(error))
        raise


main(*sys.argv[1:])
