namespace L1Native.IO;

/// <summary>Narrows a fit's features to the columns that its formula uses, and says how each must be read.</summary>
/// <param name="context">The read.</param>
/// <param name="plan">Its features are the columns that have no other role.</param>
/// <param name="claims">The option that has given each other column its role.</param>
internal sealed class FormulaPlanner(ReadContext context, TablePlan plan, IReadOnlyDictionary<int, string> claims)
{
    private readonly FormulaSyntax syntax = context.Formula!;
    private readonly TableColumns columns = plan.Columns;

    /// <summary>The column that a formula names, which must be there.</summary>
    public static int ColumnOf(ReadContext context, TableColumns columns, Mention mention)
    {
        int column = columns.Find(mention.Name);
        if (column >= 0 && columns.PositionInData(column) >= 0)
            return column;

        string nearest = NearestName.To(mention.Name, columns.Data.Select(place => columns.Names[place]));
        string spelling = FormulaTokens.Spell(nearest) == nearest ? "" : ", which goes in backticks";
        throw context.Fault(
            $"in {FormulaSyntax.At(mention.Position)}, {Wording.Quote(mention.Name)} matches no single column. "
                + $"The nearest is {Wording.Quote(nearest)}{spelling}."
        );
    }

    /// <summary>Returns the columns whose cells are left to tell their kind.</summary>
    public List<int> Plan()
    {
        // A date has its role in the functions that read it, so a dot leaves it out.
        IEnumerable<Mention> ofDates = syntax.Mentions.Where(mention => mention.Call?.Innermost.TakesDate() == true);
        int[] others = [.. plan.Features.Except(ofDates.Select(ColumnOf))];
        (Variable[] variables, int[][] terms) = new TermExpander(context, ColumnOf, others).Run(syntax.Terms);
        if (terms.Length == 0)
            throw context.Fault("the formula leaves no terms.");

        ILookup<int, Variable> uses = variables.ToLookup(variable => variable.Column);
        plan.Features.Clear();
        plan.Features.AddRange(uses.Select(use => use.Key).Order());
        plan.Categorical.IntersectWith(plan.Features);
        plan.NamedInFormula.UnionWith(syntax.Mentions.Select(ColumnOf).Where(uses.Contains));
        NoteLoneProduct(variables, terms);
        plan.Formula = new FormulaTerms(
            syntax.Text,
            syntax.Target?.Call?.Function,
            Array.ConvertAll(variables, variable =>
                variable with
                {
                    Column = plan.Features.BinarySearch(variable.Column),
                }
            ),
            terms
        );
        return plan.Features.FindAll(column => !TrySettleKind(column, [.. uses[column]]));
    }

    /// <summary>
    /// R's a:b is the product as it stands, while a centred one needs its columns beside it to do as well.
    /// </summary>
    private void NoteLoneProduct(Variable[] variables, int[][] terms)
    {
        HashSet<int> alone = [.. terms.Where(term => term.Length == 1).Select(term => term[0])];
        bool MayBeNumber(Variable variable) =>
            variable.Call?.GivesLevels != true
            && (variable.Call is not null || columns.Kinds[variable.Column] == CellKind.Number);
        bool LacksPartner(int number, int partner) => MayBeNumber(variables[number]) && !alone.Contains(partner);

        int[]? pair = Array.Find(terms, term => term is [int a, int b] && (LacksPartner(a, b) || LacksPartner(b, a)));
        if (pair is null)
            return;

        string[] names = Array.ConvertAll(pair, place =>
            variables[place].NameOn(columns.Names[variables[place].Column])
        );
        context.Note(
            $"{Wording.Quote(string.Join(':', names))} is 0 wherever one of its numbers is at its mean, because "
                + "they are centred. To leave the fit free there, write * in place of the colon."
        );
    }

    private int ColumnOf(Mention mention) => ColumnOf(context, columns, mention);

    private bool TrySettleKind(int column, Variable[] uses)
    {
        bool takesText = uses.All(use => use.TakesText);
        if (claims.TryGetValue(column, out string? option) && !(takesText && plan.Categorical.Contains(column)))
        {
            string role = column == plan.Folds ? "sets the folds" : $"is given to {option}";
            throw Fault(column, $"{(column == plan.Target ? "is the target" : role)}, so this term cannot use it.");
        }

        if (uses.Any(use => use.ReadsDate))
        {
            if (!uses.All(use => use.ReadsDate))
                throw Fault(column, "is read as dates, so it can stand only in days, month, weekday and hour.");
            plan.Dates[column] = uses.Any(use => use.ReadsDay);
            return true;
        }

        // A code such as 007 keeps its spelling, unless another term needs the column's numbers.
        if (takesText && uses.All(use => use.Call is not null))
            plan.Categorical.Add(column);
        return !takesText || plan.Categorical.Contains(column);
    }

    private DataFileException Fault(int column, string cause)
    {
        Mention mention = syntax.Mentions.First(mention => ColumnOf(mention) == column);
        return context.Fault(
            $"in {FormulaSyntax.At(mention.Position)}, {Wording.Quote(columns.Names[column])} {cause}"
        );
    }
}
