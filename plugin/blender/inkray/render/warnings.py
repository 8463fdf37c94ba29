"""Gathers warnings, so that each is given once."""


class Warnings:
    def __init__(self) -> None:
        self._seen: set[str] = set()
        self._new: list[str] = []

    def add(self, message: str) -> None:
        if message not in self._seen:
            self._seen.add(message)
            self._new.append(message)

    def take_new(self) -> list[str]:
        """Safe while another thread adds."""
        return [self._new.pop(0) for _ in range(len(self._new))]
