namespace L1Native.Bench;

/// <summary>Random features with the structure of large real data: text, genotypes and coded categories.</summary>
public static class SyntheticFeatures
{
    /// <summary>
    /// A word's frequency falls as 1 / (its rank + this), so that the commonest few do not take most draws.
    /// </summary>
    private const double RankOffset = 20;

    /// <summary>The chance that a chromosome keeps its ancestry from one marker to the next.</summary>
    private const double Linkage = 0.85;

    // The words whose runs of letters are counted.
    private const int Vocabulary = 2000;
    private const int Alphabet = 12;

    // The range of the rarer allele's frequency.
    private const double LeastFrequency = 0.05;
    private const double MostFrequency = 0.5;

    /// <summary>Rows of length 1, whose rarer words weigh more.</summary>
    public static SparseOperator Text(this Synthetic source, int rows, int columns, int wordsPerRow)
    {
        int[] pointers = new int[rows + 1];
        List<int> indices = [];
        List<double> values = [];
        for (int i = 0; i < rows; i++)
        {
            IEnumerable<int> draws = Enumerable.Range(0, wordsPerRow).Select(_ => Rank(source.Random, columns));
            int[] words = [.. draws.Distinct().Order()];
            double[] weights = Array.ConvertAll(words, word => Math.Log(word + RankOffset));
            Tensor.Divide(weights, Tensor.Norm<double>(weights), weights);

            indices.AddRange(words);
            values.AddRange(weights);
            pointers[i + 1] = indices.Count;
        }

        return SparseOperator.FromRows(rows, columns, pointers, [.. indices], [.. values]);
    }

    /// <summary>Each entry counts the rarer allele on two chromosomes, and neighbouring markers are linked.</summary>
    public static DenseOperator Genotypes(this Synthetic source, int rows, int columns)
    {
        Random random = source.Random;
        double[] values = new double[rows * columns];
        double[] ancestries = new double[2 * rows];
        for (int j = 0; j < columns; j++)
        {
            double frequency = double.Lerp(LeastFrequency, MostFrequency, random.NextDouble());
            for (int chromosome = 0; chromosome < ancestries.Length; chromosome++)
            {
                if (j == 0 || random.NextDouble() > Linkage)
                    ancestries[chromosome] = random.NextDouble();
                if (ancestries[chromosome] < frequency)
                    values[j * rows + chromosome / 2]++;
            }
        }

        return new(values, rows, columns, StorageOrder.ColumnMajor);
    }

    /// <summary>
    /// A column for each level of each category, so that every category's columns sum to the intercept.
    /// </summary>
    public static SparseOperator Categories(this Synthetic source, int rows, int[] levels)
    {
        List<int> indices = [];
        for (int i = 0; i < rows; i++)
        {
            int firstColumn = 0;
            foreach (int count in levels)
            {
                indices.Add(firstColumn + Rank(source.Random, count));
                firstColumn += count;
            }
        }

        return Indicators(rows, levels.Sum(), indices);
    }

    /// <summary>
    /// A column for each level and for each pair of two categories' levels, so that a level's is the sum of many
    /// others.
    /// </summary>
    public static SparseOperator CrossedCategories(this Synthetic source, int rows, int[] levels)
    {
        List<int> indices = [];
        for (int i = 0; i < rows; i++)
        {
            int[] drawn = Array.ConvertAll(levels, count => Rank(source.Random, count));
            int firstColumn = 0;
            for (int a = 0; a < levels.Length; a++)
            {
                for (int b = 0; b < a; b++)
                {
                    indices.Add(firstColumn + drawn[a] * levels[b] + drawn[b]);
                    firstColumn += levels[a] * levels[b];
                }

                indices.Add(firstColumn + drawn[a]);
                firstColumn += levels[a];
            }
        }

        return Indicators(rows, CountCrossed(levels), indices);
    }

    public static int CountCrossed(int[] levels) =>
        levels.Sum() + (levels.Sum() * levels.Sum() - levels.Sum(count => count * count)) / 2;

    /// <summary>
    /// Counts of the runs of 3 to 5 letters in random words, hashed into the columns. A word's runs nearly always come
    /// together, so their columns are nearly equal.
    /// </summary>
    public static SparseOperator LetterRuns(this Synthetic source, int rows, int columns, int wordsPerRow)
    {
        Random random = source.Random;
        int[][] words = [.. Enumerable.Range(0, Vocabulary).Select(_ => RunsOfWord(random, columns))];
        int[] pointers = new int[rows + 1];
        List<int> indices = [];
        List<double> values = [];
        for (int i = 0; i < rows; i++)
        {
            IEnumerable<int> runs = Enumerable.Range(0, wordsPerRow).SelectMany(_ => words[Rank(random, Vocabulary)]);
            foreach ((int column, int count) in runs.CountBy(run => run).OrderBy(pair => pair.Key))
            {
                indices.Add(column);
                values.Add(1 + Math.Log(count));
            }
            pointers[i + 1] = indices.Count;
        }

        return SparseOperator.FromRows(rows, columns, pointers, [.. indices], [.. values]);
    }

    private static int[] RunsOfWord(Random random, int columns)
    {
        int[] letters = [.. Enumerable.Range(0, random.Next(4, 9)).Select(_ => Rank(random, Alphabet))];
        int Hash(int[] run) => run.Aggregate(0, (code, letter) => code * (Alphabet + 1) + letter + 1) % columns;
        IEnumerable<int> RunsOf(int length) =>
            Enumerable.Range(0, letters.Length + 1 - length).Select(first => Hash(letters[first..(first + length)]));
        return [.. RunsOf(3), .. RunsOf(4), .. RunsOf(5)];
    }

    /// <summary>A matrix of ones, with as many in each row.</summary>
    private static SparseOperator Indicators(int rows, int columns, List<int> indices)
    {
        int[] pointers = [.. Enumerable.Range(0, rows + 1).Select(i => i * (indices.Count / rows))];
        double[] ones = [.. Enumerable.Repeat(1.0, indices.Count)];
        return SparseOperator.FromRows(rows, columns, pointers, [.. indices], ones);
    }

    /// <summary>A number below the count, drawn by inverting the distribution that RankOffset describes.</summary>
    private static int Rank(Random random, int count)
    {
        double rank = RankOffset * (Math.Pow(1 + count / RankOffset, random.NextDouble()) - 1);
        return Math.Min((int)rank, count - 1);
    }
}
