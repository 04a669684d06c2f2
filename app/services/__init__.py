"""The use cases. Each is a coroutine that takes a `Context`, and decides what of its work runs off the event loop."""
