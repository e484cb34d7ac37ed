"""A Modbus server with 64 holding registers. Usage: modbus_server.py PORT"""
import sys

from pymodbus.datastore import ModbusSequentialDataBlock, ModbusServerContext, ModbusSlaveContext
from pymodbus.server import StartTcpServer

registers = ModbusSequentialDataBlock(0, [0] * 65)
StartTcpServer(context=ModbusServerContext(ModbusSlaveContext(hr=registers, ir=registers)),
               address=("127.0.0.1", int(sys.argv[1])), allow_reuse_address=True)
