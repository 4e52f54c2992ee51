"""A stand-in for the kernel's i2c-dev, spidev and GPIO drivers, for programs that run unchanged.

    with Kernel(build_folder) as kernel:
        adapter = kernel.add(I2cAdapter("i2c-1", hz=400_000, paced=True))
        adapter.targets[0x3C] = I2cTarget()
        subprocess.run(command, env=os.environ | kernel.environment)
        print(kernel.log)

It needs no root, and hides the machine's real nodes from the program. Only ioctl() transfers
data: read() and write() on a node are not served.
"""

from .gpio import Edge, GpioChip
from .i2c import I2cAdapter, I2cTarget
from .node import Fault, Write
from .server import Kernel
from .spi import Spidev

__all__ = ["Edge", "Fault", "GpioChip", "I2cAdapter", "I2cTarget", "Kernel", "Spidev", "Write"]
