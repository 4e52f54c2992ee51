"""Many clients that send a random mix of requests, and check every reply."""

import collections
import json
import random
import selectors

from harness import PATIENCE, Client, bitmap, encode, noise

SCREENS = ["main"] + [f"screen {number}" for number in range(23)]
SETTINGS = {
    "brightness": ["0", "50", "default"], "invert": ["yes", "no"], "rotate": ["0", "90", "180"],
    "dim_after": ["1ms", "never"], "saver_after": ["1ms", "never", "never"],
    "saver": ["drift", "clock", "invert", "blank", "hardware"], "shift_every": ["50ms", "never"],
    "refresh_every": ["300ms", "never"], "turn_every": ["50ms", "5s"],
    "idle_screen": ["status", "clock", "blank"],
}
NONSENSE = [
    (b"{\"method\": 5\0", "BadMessage"), (b"\xff\xfe\0", "BadMessage"),
    (b"[" * 40 + b"\0", "LimitExceeded"), (encode("Paint"), "MethodNotFound"),
    (encode("Draw", {"items": [{"type": "txet"}]}), "InvalidParameter"),
    (encode("GetStatus", {"panel": "%s\n"}), "NoSuchPanel"), (encode("Watch"), "ExpectedMore"),
]
ONEWAY = None


class Mix:
    """Each kind of request gives its bytes and the replies allowed, with "" for success."""

    def __init__(self, seed, panels):
        self.random = random.Random(seed)
        self.panels = panels
        self.bitmaps = [bitmap(noise((32, 32), number)) for number in range(50)]
        self.weights = {self.draw: 300, self.update: 350, self.clear: 60, self.look: 190,
                        self.look_closely: 3, self.configure: 20, self.power: 1, self.wake: 6,
                        self.nonsense: 70}

    def take(self, count):
        kinds = self.random.choices(list(self.weights), self.weights.values(), k=count)
        return [kind() for kind in kinds]

    def request(self, method, parameters, *errors):
        parameters["panel"] = self.random.choice(self.panels)
        if self.random.random() < 0.1:
            return encode(method, parameters, oneway=True), ONEWAY
        return encode(method, parameters), ("", *errors)

    def on_a_screen(self, method, parameters, *errors):
        parameters["screen"] = self.random.choice(SCREENS)
        if self.random.random() < 0.02:
            return self.request(method, parameters | {"sync": True}, "PanelFault", *errors)
        return self.request(method, parameters, *errors)

    def words(self):
        return f"{self.random.getrandbits(20)} °C " * self.random.randint(1, 12)

    def draw(self):
        choose = self.random.choice
        items = [{"type": "log", "id": "log", "x": 40}, {"type": "graph", "id": "graph", "y": 16},
                 choose([choose(self.bitmaps), {"type": "qr", "text": str(choose(range(999)))},
                         {"type": "text", "text": self.words(), "wrap": True},
                         {"type": "text", "text": self.words(), "marquee": 60},
                         {"type": "text", "template": "{time} {cpu}"},
                         {"type": "circle", "x": 9, "y": 9, "radius": choose(range(99))}])]
        return self.on_a_screen("Draw", {
            "items": items, "priority": choose([10, 50, 90]), "ttl_ms": choose([None, 20, 900]),
            "transient": choose([False, False, True]), "wake": choose([False, True])})

    def update(self):
        items = [{"id": "log", "append": [self.words()]},
                 {"id": "graph", "push": self.random.random()}]
        return self.on_a_screen("Update", {"items": items}, "NoSuchScreen", "NoSuchItem")

    def clear(self):
        return self.on_a_screen("Clear", {})

    def look(self):
        methods = "GetStatus", "Snapshot", "ListScreens", "ListPanels", "GetSettings"
        return self.request(self.random.choice(methods), {})

    def look_closely(self):
        return self.request(self.random.choice(["GetWear", "Trace"]), {})

    def configure(self):
        key = self.random.choice(list(SETTINGS))
        return self.request("Configure", {"settings": {key: self.random.choice(SETTINGS[key])}},
                            "PanelFault")

    def power(self):
        state = self.random.choice(["on", "standby", "off"])
        return self.request("SetPower", {"state": state}, "PanelFault")

    def wake(self):
        return self.request("Wake", {}, "PanelFault")

    def nonsense(self):
        text, error = self.random.choice(NONSENSE)
        return text, (error,)


class Crowd:
    """Each client sends a burst, reads the replies, and now and then hangs up and comes back."""

    def __init__(self, path, mix, size):
        self.path, self.mix, self.size = path, mix, size
        self.replies = collections.Counter()
        self.sent = self.connections = 0

    def join(self, selector):
        client = Client(self.path)
        self.connections += 1
        selector.register(client.socket, selectors.EVENT_READ, client)
        self.speak(client)

    def speak(self, client):
        burst = self.mix.take(self.mix.random.randint(1, 20))
        if burst[-1][1] is ONEWAY:
            burst.append(self.mix.nonsense())
        client.due = collections.deque(each for each in burst if each[1] is not ONEWAY)
        client.send(b"".join(text for text, _ in burst))
        self.sent += len(burst)

    def listen(self, client):
        more = client.socket.recv(1 << 16)
        assert more, "the daemon hung up"
        *replies, client.received = (client.received + more).split(b"\0")
        for reply in replies:
            request, allowed = client.due.popleft()
            error = json.loads(reply).get("error", "").rpartition(".")[2]
            assert error in allowed, (reply, request)
            self.replies[error or "success"] += 1

    def leave(self, selector, client):
        """Some go in the middle of a request, or of a stream."""
        client.send(self.mix.random.choice([b"", b'{"method": "io.', encode("Watch", more=True),
                                            encode("Trace", more=True)]))
        selector.unregister(client.socket)
        client.close()

    def run(self, count, meanwhile):
        """Returns when `count` more requests are sent and answered, and everybody has left."""
        goal = self.sent + count
        with selectors.DefaultSelector() as selector:
            for _ in range(self.size):
                self.join(selector)
            while selector.get_map():
                ready = selector.select(PATIENCE)
                assert ready, "the daemon has stopped answering"
                for key, _ in ready:
                    self.listen(key.data)
                    if key.data.due:
                        continue
                    if self.sent < goal and self.mix.random.random() < 0.9:
                        self.speak(key.data)
                        continue
                    self.leave(selector, key.data)
                    if self.sent < goal:
                        self.join(selector)
                meanwhile()
