// Refines a curve from C#. A SafeHandle owns each bs_curve, and a failed call throws.
using System;
using System.Linq;
using System.Runtime.InteropServices;
using BsRefine;

// A failed call, with its status and the library's message.
sealed class RefineException : Exception
{
    public int Status { get; }

    RefineException(int status, string message) : base(message) { Status = status; }

    // Throws unless `status` is BS_OK. Call it at once, on the thread that made the call.
    public static unsafe void Check(int status)
    {
        if (status != Native.BS_OK)
            throw new RefineException(status, Marshal.PtrToStringAnsi((IntPtr)Native.bs_last_error()));
    }
}

// A polynomial B-spline curve that the library holds.
sealed unsafe class Curve : SafeHandle
{
    Curve() : base(IntPtr.Zero, ownsHandle: true) { }

    // Copies a full knot vector, and control points of `dim` coordinates each.
    public Curve(int degree, double[] knots, int dim, double[] points) : this()
    {
        fixed (double* k = knots, p = points)
        {
            var basis = new bs_basis { degree = Size(degree), knots = k, knot_count = Size(knots.Length) };
            var net = new bs_net { dim = Size(dim), point_count = Size(points.Length / dim), points = p };
            bs_curve* made;
            RefineException.Check(Native.bs_curve_new(&basis, &net, &made));
            SetHandle((IntPtr)made);
        }
    }

    public override bool IsInvalid => handle == IntPtr.Zero;

    protected override bool ReleaseHandle()
    {
        Native.bs_curve_free((bs_curve*)handle);
        return true;
    }

    // A new curve of the same shape, with its degree raised and `knots` inserted.
    public Curve ElevateRefine(int raiseBy, params double[] knots) => Borrow(() =>
    {
        var result = new Curve();
        bs_curve* made;
        fixed (double* k = knots)
            RefineException.Check(Native.bs_elevate_refine(
                (bs_curve*)handle, Size(raiseBy), k, Size(knots.Length), null, &made));
        result.SetHandle((IntPtr)made);
        return result;
    });

    // The degree, the dimension, and a copy of the control points.
    public (int Degree, int Dim, double[] Points) Read() => Borrow(() =>
    {
        bs_basis basis;
        bs_net net;
        RefineException.Check(Native.bs_curve_get((bs_curve*)handle, &basis, &net));
        var points = new double[(int)net.point_count * (int)net.dim];
        Marshal.Copy((IntPtr)net.points, points, 0, points.Length);
        return ((int)basis.degree, (int)net.dim, points);
    });

    // Keeps the handle from being released, by Dispose or the collector, while `call` uses it.
    T Borrow<T>(Func<T> call)
    {
        bool held = false;
        try
        {
            DangerousAddRef(ref held);
            return call();
        }
        finally
        {
            if (held) DangerousRelease();
        }
    }

    // Converts to a size_t, and throws if `value` is negative.
    static UIntPtr Size(int value) => (UIntPtr)checked((uint)value);
}

static class Program
{
    static void Main()
    {
        using (var arch = new Curve(2, new double[] { 0, 0, 0, 1, 1, 1 }, 2, new double[] { 0, 0, 6, 12, 12, 0 }))
        using (var fine = arch.ElevateRefine(1, 0.5))
        {
            var read = fine.Read();
            Console.WriteLine($"degree {read.Degree}, {read.Points.Length / read.Dim} points");
            Console.WriteLine(string.Join(" ", read.Points.Select(x => Math.Round(x, 9))));
            try
            {
                arch.ElevateRefine(0, 7.0);
            }
            catch (RefineException error) when (error.Status == Native.BS_ERR_DOMAIN)
            {
                Console.WriteLine($"refused: {error.Message}");
            }
        }
    }
}
