using System.Runtime.CompilerServices;

namespace L1Native.Kernels;

internal static class OrderStatistics
{
    /// <summary>
    /// Reorders keys and their items, in linear time on average, so that no key before <paramref name="position"/>
    /// exceeds one from it on.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public static void Partition(Span<double> keys, Span<int> items, int position)
    {
        // Quickselect: split the range about a pivot, and go on in the side that holds the position.
        int low = 0;
        int high = keys.Length - 1;
        while (low < high)
        {
            double pivot = Median(keys[low], keys[(low + high) >>> 1], keys[high]);
            int left = low;
            int right = high;
            while (left <= right)
            {
                while (keys[left] < pivot)
                    left++;
                while (keys[right] > pivot)
                    right--;
                if (left > right)
                    break;

                (keys[left], keys[right]) = (keys[right], keys[left]);
                (items[left], items[right]) = (items[right], items[left]);
                left++;
                right--;
            }

            if (position <= right)
                high = right;
            else if (position >= left)
                low = left;
            else
                return; // The position lies between the two sides, among keys equal to the pivot.
        }
    }

    [MethodImpl(Simd.Inline)]
    private static double Median(double a, double b, double c) => Math.Max(Math.Min(a, b), Math.Min(Math.Max(a, b), c));
}
