namespace Centroidal.Gpu;

/// <summary>
/// The float search: a matrix product of rows and centres, which keeps each row's best two scores and no rows x centres
/// matrix. <see cref="CentreViews"/> gives the score and its error.
/// </summary>
/// <remarks>
/// Threads share their operands through the cache, and never through shared memory, which ILGPU's barriers do not fence
/// on OpenCL. So every device runs the same kernels.
/// </remarks>
internal static class NearestKernel
{
    /// <summary>Scales the rows to floats once, and pads the last eight with zeros.</summary>
    public static void Pack(RowViews rows, CentreViews centres, SearchViews search)
    {
        for (var index = Launch.First; index < ((rows.Count + 7) & -Eight.Count); index += Launch.Step)
        {
            var (row, square) = ((int)index, 0f);
            for (var column = 0; column < rows.Dimensions; column++)
            {
                var value = row < rows.Count ? centres.Place(rows, row, column) : 0;
                search.Panels[Panel.Index(row, column, rows.Dimensions)] = value;
                square += value * value;
            }
            search.Squares[row] = square;
        }
    }

    /// <summary>
    /// The main kernel. A thread takes a strip of eight rows and one lane, whose centres it scores eight at a time.
    /// Eight adjacent threads have the same rows, and every eighth has the same centres.
    /// </summary>
    public static void Multiply(CentreViews centres, SearchViews search)
    {
        const int Unrolled = 16, Four = 4 * Panel.Strips;
        var (rowPanels, centrePanels) = (Eight.Of(search.Panels), Eight.Of(centres.Panels));
        int strips = (search.Count + 7) / Eight.Count, lanes = centres.Lanes, dimensions = search.Dimensions;
        for (var index = Launch.First; index < (long)strips * lanes; index += Launch.Step)
        {
            var strip = (int)(index / Panel.Strips % strips);
            var lane = (int)((index / Panel.Strips / strips * Panel.Strips) + (index % Panel.Strips));
            Top2 a = Top2.Empty(), b = a, c = a, d = a, e = a, f = a, g = a, h = a;
            for (int first = lane, slot = lane * Eight.Count; first < centres.Count;
                first += lanes * Eight.Count, slot += lanes * Eight.Count)
            {
                RegisterTile tile = default;
                var x = Panel.Index(strip * Eight.Count, 0, dimensions) / Eight.Count;
                var y = Panel.Index(slot, 0, dimensions) / Eight.Count;
                var left = dimensions;
                for (; left >= Unrolled; left -= Unrolled, x += 4 * Four, y += 4 * Four)
                {
                    tile.AddFour(rowPanels, x, centrePanels, y);
                    tile.AddFour(rowPanels, x + Four, centrePanels, y + Four);
                    tile.AddFour(rowPanels, x + (2 * Four), centrePanels, y + (2 * Four));
                    tile.AddFour(rowPanels, x + (3 * Four), centrePanels, y + (3 * Four));
                }
                for (; left > 0; left--, x += Panel.Strips, y += Panel.Strips)
                    tile.Add(rowPanels[x], centrePanels[y]);

                var offsets = Eight.Of(centres.Offsets)[slot / Eight.Count];
                a = a.With(tile.A, offsets, first, lanes);
                b = b.With(tile.B, offsets, first, lanes);
                c = c.With(tile.C, offsets, first, lanes);
                d = d.With(tile.D, offsets, first, lanes);
                e = e.With(tile.E, offsets, first, lanes);
                f = f.With(tile.F, offsets, first, lanes);
                g = g.With(tile.G, offsets, first, lanes);
                h = h.With(tile.H, offsets, first, lanes);
            }
            var place = ((long)strip * Eight.Count * lanes) + lane;
            search.Tops[place] = a;
            search.Tops[place += lanes] = b;
            search.Tops[place += lanes] = c;
            search.Tops[place += lanes] = d;
            search.Tops[place += lanes] = e;
            search.Tops[place += lanes] = f;
            search.Tops[place += lanes] = g;
            search.Tops[place + lanes] = h;
        }
    }

    /// <summary>
    /// Labels each row by its lanes' best score. If that is not clear of the second by more than rounding, the row is
    /// listed for <see cref="ExactKernels.Settle"/>.
    /// </summary>
    public static void Decide(RowViews rows, CentreViews centres, SearchViews search)
    {
        for (var row = Launch.First; row < rows.Count; row += Launch.Step)
        {
            var all = Top2.Empty();
            for (var lane = 0; lane < centres.Lanes; lane++)
                all = all.With(search.Tops[(row * centres.Lanes) + lane]);
            rows.Labels[row] = all.Winner;
            var reach = centres.Reach(all.Best, search.Squares[row] + centres.Squares[all.Winner]);
            if (reach < float.MaxValue && all.Second > reach)
                continue;
            search.Reaches[row] = reach;
            rows.Recheck((int)row);
        }
    }
}
