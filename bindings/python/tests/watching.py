"""Observes which items of a list or a dict are read."""


def watched(kind, items):
    class Watched(kind):
        def __getitem__(self, key):
            self.keys_read.append(key)
            return super().__getitem__(key)

    table = Watched(items)
    table.keys_read = []
    return table
