"""Works Stile's FINS server with omniplc. Arguments: `tcp` or `udp`, and a port of loopback."""

import sys

from omniplc import OmronFinsTcpClient, OmronFinsUdpClient

transport, port = sys.argv[1:]
client = (OmronFinsTcpClient if transport == "tcp" else OmronFinsUdpClient)("127.0.0.1", int(port))
client.receive_timeout = 20
assert client.connect()

assert client.read_float("D100") == (True, 1.5)
assert client.read_int("D102") == (True, -100_000)
assert client.read_string("D110", 4) == (True, "Pump")
assert client.read_range("D1000", 999, "ushort") == (True, [7] * 999)
assert client.read_batch([("D100", "float"), ("H2", "ushort"), ("W5", "ushort")]) == (True, [1.5, 22, 55])
for address in ["CIO20", "W5", "H2", "A500", "D200", "E0_100", "E12_7"]:
    assert client.write_ushort(address, 0x0101), address
    assert client.write_bool(f"{address}.15", True), address
    assert client.read_ushort(address) == (True, 0x8101), address
    assert [client.read_bool(f"{address}.{bit}") for bit in (7, 8)] == [(True, False), (True, True)], address
assert client.write_bool("CIO10.03", True)
assert client.read_ushort("CIO10") == (True, 8)
assert not client.write_ushort("A100", 1)
assert not client.write_ushort("D300", 1)
assert client.read_clock()[0]
assert client.read_cpu_unit_status()[0]
print("done")
