"""The parts that every design.dxf is drawn with."""
