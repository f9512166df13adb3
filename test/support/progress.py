"""A `Listener` that remembers all that it is told."""


class Recorder:
    def __init__(self):
        self.fractions, self.lines, self.warnings, self.is_cancelled = [], [], [], False
        self.advance, self.info = self.fractions.append, self.lines.append
        self.warn = self.warnings.append

    def cancelled(self):
        return self.is_cancelled
