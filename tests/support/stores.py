from redis import Redis


def store_of(service):
    """A connection to a service's embedded store."""
    return Redis(unix_socket_path=service.store_socket())


def traces(redis, job_id):
    """The keys that name the job, or hold its id."""
    readers = {
        b"zset": lambda key: redis.zrange(key, 0, -1),
        b"list": lambda key: redis.lrange(key, 0, -1),
        b"set": redis.smembers,
        b"string": redis.get,
    }
    return [key for key in redis.scan_iter() if job_id in f"{key} {readers.get(redis.type(key), len)(key)}"]
