"""Works Stile's server with pymodbus. Arguments: the protocol, and a serial port or a port of loopback."""

import sys
import time

from pymodbus import FramerType
from pymodbus.client import ModbusSerialClient, ModbusTcpClient

protocol, place = sys.argv[1:]
framer = {"modbus-tcp": FramerType.SOCKET, "modbus-ascii": FramerType.ASCII}.get(protocol, FramerType.RTU)
if place.isdigit():
    client = ModbusTcpClient("127.0.0.1", port=int(place), framer=framer, timeout=20)
else:
    client = ModbusSerialClient(place, framer=framer, baudrate=115200, timeout=20)
assert client.connect()


def holding(first, count=1, unit=1):
    return client.read_holding_registers(first, count=count, device_id=unit).registers


assert client.convert_from_registers(holding(0, 2), client.DATATYPE.FLOAT32) == 1.5
assert client.read_input_registers(0, count=125).registers == [-2 & 0xFFFF] + [7] * 124
assert client.read_discrete_inputs(0, count=3).bits[:3] == [True, False, True]
assert not client.write_coil(1, True).isError()
assert not client.write_coils(2, [True] * 8).isError()
assert client.read_coils(0, count=10).bits[:10] == [False] + [True] * 9
assert not client.write_register(2, 0x12).isError()
assert not client.mask_write_register(address=2, and_mask=0xF2, or_mask=0x25).isError()
assert holding(2) == [0x17]
assert not client.write_registers(0, [0x4020, 0]).isError()
assert client.readwrite_registers(read_address=0, read_count=4, write_address=3, values=[9]).registers == [
    0x4020,
    0,
    0x17,
    9,
]
assert client.read_device_information().information[1] == b"bench"

assert [holding(10, unit=unit) for unit in (1, 2)] == [[11], [22]]
assert client.read_holding_registers(500).exception_code == 2
assert client.write_register(0, 1).exception_code == 2
assert client.read_exception_status().exception_code == 1
if protocol == "modbus-tcp":
    assert client.read_holding_registers(0, device_id=3).exception_code == 0x0B
else:
    client.write_register(10, 5, device_id=0, no_response_expected=True)
    time.sleep(0.2)
    assert [holding(10, unit=unit) for unit in (1, 2)] == [[5], [5]]
print("done")
