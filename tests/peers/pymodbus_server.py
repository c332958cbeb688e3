"""A pymodbus server with units 1 and 2. Arguments: the protocol, and a serial port or nothing. It prints its endpoint."""

import asyncio
import sys

from pymodbus import FramerType, ModbusDeviceIdentification
from pymodbus.server import ModbusSerialServer, ModbusTcpServer
from pymodbus.simulator import DataType, SimData, SimDevice

FRAMERS = {"modbus-tcp": FramerType.SOCKET, "modbus-ascii": FramerType.ASCII}


def unit(number):
    coils = [SimData(0, values=[False] * 32, datatype=DataType.BITS)]
    discrete = [SimData(0, values=[nth % 3 == 0 for nth in range(32)], datatype=DataType.BITS)]
    holding = [
        SimData(0, values=[0] * 10 + [0xF000] + [0] * 9, datatype=DataType.REGISTERS),
        SimData(20, values=1.5, datatype=DataType.FLOAT32),
        SimData(22, values=-5_000_000_000, datatype=DataType.INT64),
        SimData(26, values="Pump", datatype=DataType.STRING),
        SimData(28, values=[0x1234, 0x0001, 0x0002, 0x0003], datatype=DataType.REGISTERS),
    ]
    inputs = [SimData(0, values=[1000 * number + nth for nth in range(300)], datatype=DataType.REGISTERS)]
    return SimDevice(number, simdata=(coils, discrete, holding, inputs))


async def main(protocol, port=None):
    units, framer = [unit(1), unit(2)], FRAMERS.get(protocol, FramerType.RTU)
    identity = ModbusDeviceIdentification(
        info_name={"VendorName": "Peer", "ProductCode": "P1", "MajorMinorRevision": "7"}
    )
    if port:
        server = ModbusSerialServer(units, framer=framer, identity=identity, port=port, baudrate=115200)
    else:
        server = ModbusTcpServer(units, framer=framer, identity=identity, address=("127.0.0.1", 0))
    await server.serve_forever(background=True)
    print(port or f"127.0.0.1:{server.transport.sockets[0].getsockname()[1]}", flush=True)
    await asyncio.sleep(300)


asyncio.run(main(*sys.argv[1:]))
