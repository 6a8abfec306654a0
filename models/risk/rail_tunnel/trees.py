"""The event trees of tables 19 to 21 and figures 28 to 34 of the Murano study, composed from their gates.

A code is a chain of events: D derailment (Dg with deaths), C collision, I fire, A stop in the tunnel, `coin`
a passing train caught in the fire, `acc` a following one. 1 is a passenger train and 2 a freight train;
`dies` marks diesel traction and MP dangerous goods. A star means that the other track was left clear.
PES is a stop at a rescue station. Each kind of train has its own branch, with the same codes.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from math import floor

from ..event_tree import Gate, Node, Outcome
from .casualties import Casualties
from .fire_effects import FireEffects
from .gates import Estimate
from .options import FireName
from .traffic import Fleet, Traffic


@dataclass(frozen=True)
class _Train:
    digit: str
    mark: str
    words: str
    fire: FireName | None  # that a crash can start


PASSENGER = _Train("1", "", "passenger train", None)
DIESEL_PASSENGER = _Train("1", "dies", "diesel passenger train", "diesel")
FREIGHT = _Train("2", "", "freight train", None)
DIESEL_FREIGHT = _Train("2", "dies", "diesel freight train", "diesel")
DANGEROUS_GOODS = _Train("2", "MP", "dangerous goods train", "dangerous_goods")

_IGNITION: dict[tuple[str, ...], str] = {
    ("diesel",): "diesel_ignites",
    ("dangerous_goods",): "dangerous_goods_ignite",
    ("diesel", "diesel"): "either_diesel_ignites",
    ("dangerous_goods", "diesel"): "load_or_diesel_ignites",
    ("dangerous_goods", "dangerous_goods"): "either_load_ignites",
}
_Then = Callable[[_Train, Fleet], Node]


def has_fire(code: str) -> bool:
    """Whether a scenario's code has the I of incendio (Murano, tables 19 to 21)."""
    return "I" in code


@dataclass(frozen=True)
class End(Outcome):
    """An outcome that knows on which kinds of train its people die. These deaths are never rounded."""

    deaths_by_kind: tuple[tuple[str, float], ...] = ()


@dataclass(frozen=True)
class _Story:
    """A sequence so far."""

    code: str
    words: str
    casualties: Casualties
    kinds: tuple[Fleet, ...]  # the trains in it
    deaths_by_kind: tuple[tuple[str, float], ...] = ()

    def then(self, code: str, words: str) -> "_Story":
        return _Story(
            self.code + code, f"{self.words}; {words}", self.casualties, self.kinds, self.deaths_by_kind
        )

    def suffers(self, after: Casualties, weights: Sequence[float] | None = None) -> "_Story":
        """The new deaths are shared among the trains, by the people on board unless there are weights."""
        weights = weights if weights and sum(weights) else [kind.people for kind in self.kinds]
        each = (after.dead - self.casualties.dead) / sum(weights)
        new = ((kind.name, each * weight) for kind, weight in zip(self.kinds, weights, strict=True))
        return _Story(self.code, self.words, after, self.kinds, (*self.deaths_by_kind, *new))

    def joined_by(self, other: Fleet) -> "_Story":
        return _Story(self.code, self.words, self.casualties, (*self.kinds, other), self.deaths_by_kind)

    def hits(self, other: Fleet) -> "_Story":
        """The passenger trains' speed applies if there is one (1.3.2), and of two alike the higher."""
        both = self.joined_by(other)
        _, speed_kmh = max((not kind.is_freight, kind.speed_kmh) for kind in both.kinds)
        return both.suffers(self.casualties.collide(other.people, speed_kmh))


def _begin(code: str, words: str, kind: Fleet) -> _Story:
    return _Story(code, words, Casualties(kind.people), (kind,))


@dataclass(frozen=True)
class Trees:
    traffic: Traffic
    gates: Mapping[str, float]
    fire: Callable[[FireName], FireEffects]
    whole_fatalities: bool
    estimates: Mapping[str, Estimate] = field(default_factory=dict)  # for gates that differ between kinds
    struck_weights: Mapping[str, float] = field(default_factory=dict)

    def root(self, name: str) -> Node:
        """The tree of an initiating event."""
        if name == "collision":
            return self._any_train("first_", lambda *one: self._any_train("second_", self._collision(*one)))
        on_track: Callable[[Fleet, bool], Node] = {
            "derailment_passenger": self._passenger_derailment,
            "derailment_freight": lambda kind, double: self._traction(
                "", kind, lambda train, _: self._derailment(train, kind, "D", double)
            ),
            "derailment_dangerous_goods": lambda kind, double: self._derailment(
                DANGEROUS_GOODS, kind, "D", double
            ),
            "fire_passenger": self._passenger_fire,
            "fire_freight": self._freight_fire,
        }[name]
        kinds = self.traffic.passenger_kinds if name.endswith("passenger") else self.traffic.freight_kinds
        return self._choice(
            "on_double_track",
            lambda: _one_of(kinds, "", lambda kind: on_track(kind, True)),
            lambda: _one_of(kinds, "", lambda kind: on_track(kind, False)),
        )

    # Which train

    def _any_train(self, role: str, then: _Then) -> Node:
        weights = self.struck_weights if role == "struck_" else None

        def passenger() -> Node:
            return _one_of(
                self.traffic.passenger_kinds, role, lambda kind: self._traction(role, kind, then), weights
            )

        def load(kind: Fleet) -> Node:
            return self._choice(
                "freight_train_has_dangerous_goods",
                lambda: then(DANGEROUS_GOODS, kind),
                lambda: self._traction(role, kind, then),
                role,
            )

        def freight() -> Node:
            return _one_of(self.traffic.freight_kinds, role, load, weights)

        if not (self.traffic.passenger.services and self.traffic.freight.services):
            return passenger() if self.traffic.passenger.services else freight()
        if role == "struck_":
            return self._choice("struck_train_is_passenger", passenger, freight)
        return self._choice("train_is_passenger", passenger, freight, role)

    def _traction(self, role: str, kind: Fleet, then: _Then) -> Node:
        name = "freight_train_is_diesel" if kind.is_freight else "passenger_train_is_diesel"
        diesel, electric = (DIESEL_FREIGHT, FREIGHT) if kind.is_freight else (DIESEL_PASSENGER, PASSENGER)
        return self._choice(name, lambda: then(diesel, kind), lambda: then(electric, kind), role, kind)

    def _named(self, words: str, kind: Fleet) -> str:
        alike = self.traffic.freight_kinds if kind.is_freight else self.traffic.passenger_kinds
        return f"{words} ({kind.name.replace('_', ' ')})" if len(alike) > 1 else words

    # Table 19

    def _passenger_derailment(self, kind: Fleet, double: bool) -> Node:
        return self._gate(
            "serious_derailment",
            self._traction("", kind, lambda train, _: self._derailment(train, kind, "Dg", double)),
            self._traction("", kind, lambda train, _: self._derailment(train, kind, "D", double)),
        )

    def _derailment(self, train: _Train, kind: Fleet, event: str, double: bool) -> Node:
        words = (
            f"{self._named(train.words.capitalize(), kind)} derails{' with deaths' if event == 'Dg' else ''}"
        )
        cold = _begin(event + train.digit, words, kind)
        if event == "Dg" or kind.is_freight:
            cold = cold.suffers(cold.casualties.derail(kind.speed_kmh))
        hot = replace(cold, code=cold.code + train.mark)
        if not double:
            return self._release(cold, hot, [train])

        def strike(other: _Train, other_kind: Fleet) -> Node:
            code = f"-C{other.digit}{other.mark}"
            cold_code = "-C2" if train is other is DANGEROUS_GOODS else code  # as in figure 32
            after = cold.hits(other_kind).then(cold_code, f"hit by a {self._named(other.words, other_kind)}")
            return self._release(after, replace(after, code=hot.code + code), [train, other])

        fouling = "fouls the other track"
        return self._gate(
            "adjacent_track_occupied",
            self._gate(
                "secondary_collision",
                self._any_train("struck_", strike),
                self._release(
                    cold.then("", fouling), hot.then("", fouling), [train], "passing_train_if_track_occupied"
                ),
            ),
            self._release(cold, hot, [train], "passing_train", star="*"),
        )

    def _release(
        self, cold: _Story, hot: _Story, trains: list[_Train], passing: str | None = None, star: str = ""
    ) -> Node:
        """Release and fire. Of two trains that can burn, the worse does: dangerous goods before diesel."""
        fires: list[FireName] = sorted(train.fire for train in trains if train.fire)
        if not fires:
            return self._outcome(cold)
        burning = self._burning(hot.then("-I", f"{fires[0].replace('_', ' ')} fire"), fires[0], passing, star)
        return self._gate(_IGNITION[tuple(fires)], burning, self._outcome(cold))

    # Table 20

    def _collision(self, first: _Train, first_kind: Fleet) -> _Then:
        def between(second: _Train, second_kind: Fleet) -> Node:
            pairs = sorted(((first, first_kind), (second, second_kind)), key=lambda pair: pair[0].digit)
            (one, one_kind), (two, two_kind) = pairs
            words = (
                f"Collision of a {self._named(one.words, one_kind)} and a {self._named(two.words, two_kind)}"
            )
            cold = _begin(f"C{one.digit}-{two.digit}", words, one_kind).hits(two_kind)
            code = f"{cold.code}dies"
            if DANGEROUS_GOODS in (one, two):
                code = "C1-2MP" if one.digit == "1" else "C2MP-2"
            return self._release(cold, replace(cold, code=code), [one, two])

        return between

    # Table 21

    def _passenger_fire(self, kind: Fleet, double: bool) -> Node:
        passing = "passing_train" if double else None
        engine = _begin("I1", self._named("Fire in a passenger train's locomotive", kind), kind)
        coach = _begin("I1", self._named("Fire in a coach", kind), kind)
        fuel = engine.then("dies-A", "its diesel burns and it stops in the tunnel")
        locomotive = self._choice(
            "fire_reaches_diesel",
            lambda: self._burning(fuel, "diesel", passing),
            lambda: self._stop("passenger_locomotive", engine, "I1A", "passenger", passing),
            kind=kind,
        )
        hauled = self._stop("coach", coach, "I1A", "passenger", passing)
        return self._gate("passenger_fire_in_locomotive", locomotive, hauled)

    def _freight_fire(self, kind: Fleet, double: bool) -> Node:
        passing = "passing_train" if double else None
        engine = _begin("I2loc", self._named("Fire in a freight locomotive", kind), kind)
        wagon = _begin("I2mr", self._named("Fire in a wagon", kind), kind)
        tank = _begin("I2mr", self._named("Fire in a wagon of a dangerous goods train", kind), kind)
        hauled = self._choice(
            "freight_train_has_dangerous_goods",
            lambda: self._stop("dangerous_goods", tank, "I2MPA", "dangerous_goods", passing),
            lambda: self._stop("wagon", wagon, "I2mrA", "freight", passing),
        )
        locomotive = self._stop("freight_locomotive", engine, "I2locA", "passenger", passing)
        return self._gate("freight_fire_in_locomotive", locomotive, hauled)

    def _stop(self, origin: str, story: _Story, code: str, fire: FireName, passing: str | None) -> Node:
        (kind,) = story.kinds
        stranded = replace(story.then("", "it stops in the tunnel"), code=code)
        rescued = replace(story.then("", "it stops at a rescue station"), code=f"{code}-PES")
        stopped = self._choice(
            f"rescue_station_after_{origin}_fire",
            lambda: self._burning(rescued, fire, passing, walkers="rescue_station_lethality"),
            lambda: self._burning(stranded, fire, passing),
            kind=kind,
        )
        left = self._outcome(story.then("", "it leaves the tunnel"))
        return self._gate(f"stop_after_{origin}_fire", stopped, left, kind)

    # The end of every sequence with a fire in the tunnel

    def _burning(
        self,
        story: _Story,
        name: FireName,
        passing: str | None,
        star: str = "",
        walkers: str = "evacuee_lethality",
    ) -> Node:
        """`passing` names the gate of a train on the other track, where one can still arrive."""
        fire, people = self.fire(name), sum(kind.people for kind in story.kinds)
        walking, injured = (
            [kind.people * fire.of(key, kind) / people for kind in story.kinds]
            for key in (walkers, "injured_lethality")
        )
        story = story.suffers(story.casualties.burn(min(sum(walking), 1), min(sum(injured), 1)), walking)
        if not self.traffic.passenger.services:
            return self._outcome(story)

        def followed(story: _Story, star: str) -> Node:
            def end(story: _Story) -> Outcome:
                return self._outcome(story, star)

            caught = self._caught(story, fire, "following_train", end)
            return Gate("following_train", fire["following_train"], caught, end(story))

        if passing is None:
            return followed(story, "")
        caught = self._caught(story, fire, passing, lambda story: followed(story, star))
        return Gate(passing, fire[passing], caught, followed(story, ""))

    def _caught(self, story: _Story, fire: FireEffects, gate: str, then: Callable[[_Story], Node]) -> Node:
        """A passenger train stops in the smoke. A third train is rare, and is taken to be the worst kind."""
        which = gate.partition("_")[0]

        def lethality(kind: Fleet) -> float:
            return fire.of("other_train_lethality", kind)

        def train(kind: Fleet) -> Node:
            words = f"a {self._named(f'{which} passenger train', kind)} is caught"
            joined = story.joined_by(kind).then("-coin" if which == "passing" else "-acc", words)
            after = story.casualties.catch(kind.people, lethality(kind))
            return then(joined.suffers(after, [*(0.0 for _ in story.kinds), 1.0]))

        kinds = self.traffic.passenger_kinds
        if len(story.kinds) > 1:
            return train(max(kinds, key=lambda kind: kind.people * lethality(kind)))
        return _one_of(kinds, f"{which}_", train, fire.weights.get(gate))

    def _probability(self, name: str, kind: Fleet | None) -> float:
        if kind is not None and name in self.estimates:
            return self.estimates[name].of(kind)
        return float(self.gates.get(name, 0.0))

    def _gate(self, name: str, yes: Node, no: Node, kind: Fleet | None = None) -> Gate:
        return Gate(name, self._probability(name, kind), yes, no)

    def _choice(
        self,
        name: str,
        yes: Callable[[], Node],
        no: Callable[[], Node],
        role: str = "",
        kind: Fleet | None = None,
    ) -> Node:
        """A gate between kinds of track or train. A kind that this tunnel lacks gets no branch."""
        probability = self._probability(name, kind)
        if probability in (0, 1):
            return yes() if probability else no()
        return Gate(role + name, probability, yes(), no())

    def _outcome(self, story: _Story, star: str = "") -> Outcome:
        dead = story.casualties.dead
        toll = float(floor(dead + 0.5)) if self.whole_fatalities else dead
        return End(story.code + star, toll, story.words, story.deaths_by_kind)


def _one_of(
    kinds: Sequence[Fleet],
    role: str,
    then: Callable[[Fleet], Node],
    weights: Mapping[str, float] | None = None,
) -> Node:
    """A chain of gates with a branch for each kind of train, by its traffic unless there are weights."""
    shares = [weights[kind.name] if weights and any(weights.values()) else kind.per_day for kind in kinds]
    node = then(kinds[-1])
    for index in reversed(range(len(kinds) - 1)):
        share = shares[index] and shares[index] / sum(shares[index:])
        node = Gate(f"{role}train_is_{kinds[index].name}", share, then(kinds[index]), node)
    return node
