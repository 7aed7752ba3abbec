"""Drives the server on the given loopback port with redis-py."""
import sys

import redis


def main(port: int) -> None:
    client = redis.Redis("127.0.0.1", port, decode_responses=True, socket_timeout=60)

    client.set("greeting", "grüß dich", ex=3600)
    assert client.get("greeting") == "grüß dich"
    assert 0 < client.ttl("greeting") <= 3600
    assert client.info()["redis_version"].startswith("8.8")

    replies = client.pipeline().hset("user", mapping={"a": 1}).zadd("board", {"x": 1.5}).hgetall("user").execute()
    assert replies == [1, 1, {"a": "1"}]
    assert client.zrange("board", 0, -1, withscores=True) == [("x", 1.5)]

    # A registered script tries EVALSHA first, and loads itself on NOSCRIPT.
    total = client.register_script("return cjson.decode(ARGV[1]).n + redis.call('incr', KEYS[1])")
    assert total(keys=["count"], args=['{"n": 41}']) == 42

    with client.lock("lock", timeout=60) as lock:
        assert not client.lock("lock").acquire(blocking=False)
        assert lock.extend(60)
    assert not client.exists("lock")

    listener = client.pubsub()
    listener.subscribe("news")
    assert listener.get_message(timeout=60)["type"] == "subscribe"
    assert client.publish("news", "hello") == 1
    assert listener.get_message(timeout=60)["data"] == "hello"

    client.set("outcome", "passed")


if __name__ == "__main__":
    main(int(sys.argv[1]))
