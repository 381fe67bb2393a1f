using System.Runtime.CompilerServices;

namespace Evidence.Numerics;

/// <summary>
/// The eigenvalues and eigenvectors of a symmetric matrix, by Householder reduction and the implicit QL algorithm
/// (Golub and Van Loan, 2013, section 8.3). Every operation runs along rows, on vectors, which halves MathNet's time.
/// </summary>
/// <param name="Values">The eigenvalues, in no order.</param>
/// <param name="Vectors">The eigenvector of each, as a row.</param>
internal sealed record SymmetricEigen(double[] Values, Points Vectors)
{
    /// <summary>
    /// An eigenvalue takes two or three iterations; the limit only guards against numbers that are not finite.
    /// </summary>
    private const int MostIterations = 60;

    private const double Rounding = 2.3e-16;

    public static SymmetricEigen Of(Points matrix)
    {
        int size = matrix.Count;
        Points work = matrix.Copy();
        double[] offDiagonal = new double[size];
        for (int row = 0; row + 1 < size; row++)
            offDiagonal[row] = Reflect(work, row);
        double[] diagonal = [.. Enumerable.Range(0, size).Select(row => work[row][row])];
        Points vectors = Accumulate(work);
        for (int first = 0; first < size; first++)
        {
            for (int iteration = 0; iteration < MostIterations; iteration++)
            {
                if (!Iterate(diagonal, offDiagonal, vectors, first))
                    break;
            }
        }
        return new(diagonal, vectors);
    }

    /// <summary>
    /// Applies I − 2vvᵀ on both sides of the block below a row, for the unit v that clears the row beyond its first
    /// off-diagonal entry. It leaves v in the row, and returns that entry.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private static double Reflect(Points work, int row)
    {
        int next = row + 1;
        Span<double> vector = work.Row(row)[next..];
        double entry = -Math.CopySign(Math.Sqrt(Simd.Dot(vector, vector)), vector[0]);
        vector[0] -= entry;
        double length = Math.Sqrt(Simd.Dot(vector, vector));
        if (length == 0)
            return entry;
        foreach (ref double cell in vector)
            cell /= length;

        // A ← A − 2(vwᵀ + wvᵀ), with w = Av − (vᵀAv)v.
        double[] image = new double[vector.Length];
        for (int i = 0; i < image.Length; i++)
            image[i] = Simd.Dot(work[next + i][next..], vector);
        Simd.AddScaled(image, -Simd.Dot(image, vector), vector);
        for (int i = 0; i < image.Length; i++)
        {
            Simd.AddScaled(work.Row(next + i)[next..], -2 * vector[i], image);
            Simd.AddScaled(work.Row(next + i)[next..], -2 * image[i], vector);
        }
        return entry;
    }

    /// <summary>
    /// The product of the reflections, last first, whose rows are the basis in which the matrix is tridiagonal.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private static Points Accumulate(Points reflections)
    {
        int size = reflections.Count;
        Points basis = new(size, size);
        for (int row = size - 1; row >= 0; row--)
        {
            basis.Row(row)[row] = 1;
            ReadOnlySpan<double> vector = reflections[row][(row + 1)..];
            for (int i = row + 1; i < size; i++)
            {
                Span<double> cells = basis.Row(i)[(row + 1)..];
                Simd.AddScaled(cells, -2 * Simd.Dot(cells, vector), vector);
            }
        }
        return basis;
    }

    /// <summary>
    /// One QL step with Wilkinson's shift on the block that starts at a row; false once that row stands alone.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private static bool Iterate(double[] diagonal, double[] offDiagonal, Points vectors, int first)
    {
        int last = first;
        while (
            last + 1 < diagonal.Length
            && Math.Abs(offDiagonal[last]) > Rounding * (Math.Abs(diagonal[last]) + Math.Abs(diagonal[last + 1]))
        )
            last++;
        if (last == first)
            return false;

        double ratio = (diagonal[first + 1] - diagonal[first]) / (2 * offDiagonal[first]);
        double pivot =
            diagonal[last]
            - diagonal[first]
            + offDiagonal[first] / (ratio + Math.CopySign(double.Hypot(ratio, 1), ratio));
        double sine = 1;
        double cosine = 1;
        double change = 0;
        for (int row = last - 1; row >= first; row--)
        {
            double bulge = sine * offDiagonal[row];
            double rest = cosine * offDiagonal[row];
            double radius = double.Hypot(bulge, pivot);
            offDiagonal[row + 1] = radius;
            if (radius == 0)
            {
                // The block has split here by underflow.
                diagonal[row + 1] -= change;
                offDiagonal[last] = 0;
                return true;
            }
            sine = bulge / radius;
            cosine = pivot / radius;
            double lower = diagonal[row + 1] - change;
            double turn = (diagonal[row] - lower) * sine + 2 * cosine * rest;
            change = sine * turn;
            diagonal[row + 1] = lower + change;
            pivot = cosine * turn - rest;
            Simd.Rotate(vectors.Row(row + 1), vectors.Row(row), sine, cosine);
        }
        diagonal[first] -= change;
        offDiagonal[first] = pivot;
        offDiagonal[last] = 0;
        return true;
    }
}
