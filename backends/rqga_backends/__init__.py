"""Device string → PennyLane device and its profile; IBM access; the rqga.bitslice device.

This package knows nothing about graphs. Its public interface is the device, reached as
``qp.device("rqga.bitslice")``; its modules serve ``rqga_pl`` and may change.
"""
