"""One end of Rogue's TCP bridge. Usage: pyzmq_peer.py server|client PORT COUNT

It sends some messages that are no frames and then one frame, and answers each of COUNT frames with its payload
reversed and each metadata value raised by one.
"""

import struct
import sys

import zmq

role, port, count = sys.argv[1], int(sys.argv[2]), int(sys.argv[3])
with zmq.Context() as context, context.socket(zmq.PULL) as pull, context.socket(zmq.PUSH) as push:
    push.immediate = 1
    pull.rcvtimeo = push.sndtimeo = push.linger = 60_000
    if role == "server":
        pull.bind(f"tcp://127.0.0.1:{port}")
        push.bind(f"tcp://127.0.0.1:{port + 1}")
    else:
        push.connect(f"tcp://127.0.0.1:{port}")
        pull.connect(f"tcp://127.0.0.1:{port + 1}")

    def send(flags, channel, error, payload):
        push.send_multipart([struct.pack("<H", flags), bytes([channel]), bytes([error]), payload])

    for parts in [b"one part"], [b"f", b"c", b"e", b"short flags"], [b"ff", b"c", b"e", b"five", b"parts"]:
        push.send_multipart(parts)
    send(0x0102, 3, 4, b"hello")
    for _ in range(count):
        flags, (channel,), (error,), payload = pull.recv_multipart()
        send(struct.unpack("<H", flags)[0] + 1, channel + 1, error + 1, payload[::-1])
