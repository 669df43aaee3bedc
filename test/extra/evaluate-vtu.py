"""Prints, as JSON, what VTK finds in every cell of a .vtu file at the local point (s, t) or (s, t, r)."""
import json
import sys

from vtkmodules.vtkCommonCore import reference
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

path = sys.argv[1]
local = ([float(word) for word in sys.argv[2:]] + [0.0])[:3]
reader = vtkXMLUnstructuredGridReader()
reader.SetFileName(path)
reader.Update()
grid = reader.GetOutput()
measure = vtkCellSizeFilter()
measure.SetInputData(grid)
measure.Update()
volumes = measure.GetOutput().GetCellData().GetArray("Volume")


def arrays(data):
    return [data.GetArray(k) for k in range(data.GetNumberOfArrays())]


def evaluate(number):
    cell = grid.GetCell(number)
    point = [0.0] * 3
    weights = [0.0] * cell.GetNumberOfPoints()
    cell.EvaluateLocation(reference(0), local, point, weights)
    found = {"type": cell.GetCellType(), "point": point, "size": volumes.GetValue(number)}
    for array in arrays(grid.GetPointData()):
        found[array.GetName()] = [
            sum(weight * array.GetComponent(cell.GetPointId(k), c) for k, weight in enumerate(weights))
            for c in range(array.GetNumberOfComponents())
        ]
    for array in arrays(grid.GetCellData()):
        found[array.GetName()] = array.GetTuple(number)
    return found


json.dump([evaluate(number) for number in range(grid.GetNumberOfCells())], sys.stdout)
