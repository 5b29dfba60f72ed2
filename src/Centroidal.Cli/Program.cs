Console.WriteLine(Centroidal.Points.Wrap(new float[4], 2).Count);
