using System.Runtime.CompilerServices;

namespace L1Native.Kernels;

internal static class OrderStatistics
{
    /// <summary>Reorders keys and their items, in linear time on average, so that no key before <paramref name="position"/> exceeds one from it on.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Partition(Span<double> keys, Span<int> items, int position)
    {
        for (int low = 0, high = keys.Length - 1; low < high; )
        {
            double a = keys[low],
                b = keys[(low + high) >>> 1],
                pivot = Math.Max(Math.Min(a, b), Math.Min(Math.Max(a, b), keys[high]));
            int left = low,
                right = high;
            while (left <= right)
            {
                while (keys[left] < pivot)
                    left++;
                while (keys[right] > pivot)
                    right--;
                if (left > right)
                    break;
                (keys[left], keys[right], items[left], items[right]) = (
                    keys[right],
                    keys[left],
                    items[right],
                    items[left]
                );
                (left, right) = (left + 1, right - 1);
            }

            if (position <= right)
                high = right;
            else
                low = position >= left ? left : high;
        }
    }
}
