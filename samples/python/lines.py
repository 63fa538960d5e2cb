"""The counter's output, in the form that the Java sample writes."""
import time


def line(number, count, label):
    return f"0 {number} {count} {label} {int(time.time() * 1000)} {label}"
