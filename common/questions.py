"""Questions about a file that can mean two things, with the answers that a person or a program gave."""

import hashlib
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from common.faults import Fault, Place
from common.messages import Message

SAME, ANOTHER, SWAP, FILE, REGISTER, SKIP = CHOICES = ("same", "another", "swap", "file", "register", "skip")
# `KEY=CHOICE` answers one question. A choice alone answers every other question that offers it.
ANSWER = re.compile(rf"^(?:[0-9a-f]{{12}}=)?(?:{'|'.join(CHOICES)})$")


@dataclass(frozen=True, slots=True)
class Question:
    """One question, with its choices.

    `key` changes with anything that the question shows, so an answer never applies to another question.
    """

    key: str
    message: Message
    place: Place
    choices: Mapping[str, Message]
    answer: str | None

    def to_json(self) -> dict[str, Any]:
        where = Fault(self.message, self.place).to_json()
        choices = [{"choice": choice, "label": label.to_json()} for choice, label in self.choices.items()]
        about = {name: where[name] for name in ("file", "sheet", "row", "column", "message")}
        return {"key": self.key, **about, "choices": choices, "answer": self.answer}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Question":
        place = Place(data["file"], data["sheet"], data["row"], data["column"])
        choices = {each["choice"]: Message.from_json(each["label"]) for each in data["choices"]}
        return cls(data["key"], Message.from_json(data["message"]), place, choices, data["answer"])


class Questions:
    """Collects the questions that come up while one file is read."""

    def __init__(self, answers: Iterable[str] = ()) -> None:
        pairs = [answer.rpartition("=") for answer in answers]
        self._by_key = {key: choice for key, _, choice in pairs if key}
        self._for_the_rest = [choice for key, _, choice in pairs if not key]
        self._asked: dict[str, Question] = {}
        self.are_open = False

    @property
    def asked(self) -> list[Question]:
        return list(self._asked.values())

    def clear(self) -> None:
        """Forget what was asked, but not the answers, before the file is read again."""
        self._asked, self.are_open = {}, False

    def ask(self, message: Message, place: Place, choices: Mapping[str, Message], about: object) -> str:
        """Ask a question, and return its answer.

        While it has none, the first choice is returned so that reading can go on, but nothing may be stored. `about`
        tells the question from others with the same words, as a record's id does.
        """
        shown = [str(message), [(choice, str(label)) for choice, label in choices.items()], about]
        key = hashlib.sha256(ascii(shown).encode()).hexdigest()[:12]
        if key not in self._asked:
            given = [self._by_key[key]] if key in self._by_key else self._for_the_rest
            answer = next((choice for choice in given if choice in choices), None)
            self._asked[key] = Question(key, message, place, choices, answer)
            self.are_open = self.are_open or answer is None
        return self._asked[key].answer or next(iter(choices))
