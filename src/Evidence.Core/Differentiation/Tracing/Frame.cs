using System.Runtime.CompilerServices;

namespace Evidence.Differentiation;

/// <summary>
/// One call under trace. Both sides of a branch on a parameter are followed: the path that is earliest in the code
/// always runs, so paths meet where the branches join, and there each variable becomes a selection. A graphics
/// processor brings its threads together in the same way. A path that can only throw is dropped.
/// </summary>
/// <param name="code">The method.</param>
/// <param name="tracer">The trace that it is part of.</param>
/// <param name="outer">1 at the points whose path makes this call.</param>
internal sealed class Frame(MethodCode code, Tracer tracer, Node outer)
{
    private const int ExitRank = int.MaxValue - 1;

    /// <summary>
    /// A loop that a parameter ends, as in Newton's method, is unrolled twice as far as any probe needs, and this much
    /// more.
    /// </summary>
    private const int SpareIterations = 3;

    private readonly Memory memory = tracer.Memory;
    private readonly Budget budget = tracer.Budget;
    private readonly int firstPath = tracer.Memory.Suspended.Count;
    private Node condition = 1;

    /// <summary>1 at the points that take the running path, if they take none that was dropped.</summary>
    public Node Condition => outer * condition;

    public MethodCode Code { get; } = code;

    public Instance Variables { get; } = new(typeof(Frame), tracer.Memory.Clock) { Cells = new Value[code.CellCount] };

    public Value[] Stack { get; } = new Value[code.StackSize];

    public int Depth { get; set; }

    /// <summary>The instruction to run next; past the last one when the call has returned.</summary>
    public int Next { get; set; }

    /// <summary>
    /// The running path goes on until it reaches this instruction, and then must <see cref="Arrive"/>.
    /// </summary>
    public int Stop { get; private set; } = code.Instructions.Length;

    public bool HasReturned => Next == Code.Instructions.Length && !HasOtherPaths;

    public bool HasOtherPaths => memory.Suspended.Count > firstPath;

    [MethodImpl(Simd.Inline)]
    public void Push(Value value) => Stack[Depth++] = value;

    [MethodImpl(Simd.Inline)]
    public Value Pop() => Stack[--Depth];

    /// <summary>Jumps from the instruction before <see cref="Next"/>.</summary>
    [MethodImpl(Simd.Hot)]
    public void Jump(int target)
    {
        if (!HasOtherPaths)
            Next = Code.Instructions[target].CanReturn ? target : throw new TracedThrow();
        else if (!Code.Instructions[target].CanReturn)
            Drop();
        else if (target < Next && HasLoopedEnough())
        {
            tracer.Reach.HasGaps = true;
            Drop();
        }
        else
            Move(target, RankOf(target));
    }

    /// <summary>Jumps at the points where the truth value is 1, and goes on at the others.</summary>
    public void Branch(Node truth, int target)
    {
        if (!Code.Instructions[target].CanReturn)
        {
            tracer.Reach.Drop(outer, condition, truth, holds: true);
            return;
        }
        if (!Code.Instructions[Next].CanReturn)
            tracer.Reach.Drop(outer, condition, truth, holds: false);
        else
        {
            Node before = condition;
            condition = before * Node.Not(truth);
            Suspend(Next, 2 * Next);
            condition = before * truth;
        }
        Jump(target);
    }

    /// <summary>Jumps to the target that the index picks, and goes on at the points where it picks none.</summary>
    public void Switch(Node index, int[] targets)
    {
        Node before = condition,
            rest = 1;
        for (int i = 0; i < targets.Length; i++)
        {
            condition = before * Node.Equal(index, i);
            rest -= Node.Equal(index, i);
            if (Code.Instructions[targets[i]].CanReturn)
                Suspend(targets[i], RankOf(targets[i]));
            else
                tracer.Reach.Drop(outer, condition, 1, holds: true);
        }
        condition = before * rest;
        Jump(Next);
    }

    /// <summary>
    /// Returns what is on the stack. A side that gives NaN, or that gives the whole trace −∞, is dropped.
    /// </summary>
    public void Return(bool isOutermost)
    {
        Node result = Depth == 1 && Stack[0].Kind == Kind.Real ? Stack[0].Node : 0;
        if (!HasOtherPaths)
            Next = Code.Instructions.Length;
        else if (isOutermost && result.Is(double.NegativeInfinity))
        {
            tracer.Reach.Guards.Add(condition);
            Drop();
        }
        else if (double.IsNaN(result.Factor))
            Drop();
        else
            Move(Code.Instructions.Length, ExitRank);
    }

    /// <summary>The running path has reached or passed one that waits.</summary>
    public void Arrive() => Move(Next, 2 * Next);

    /// <summary>Leaves the running path out of the graph.</summary>
    public void Drop()
    {
        tracer.Reach.Drop(outer, condition, 1, holds: true);
        Resume();
    }

    /// <summary>Resumes the earliest of the paths that wait.</summary>
    private void Resume()
    {
        CodePath path = Earliest();
        memory.Suspended.Remove(path);
        budget.Spend(path.Cells.Count);
        foreach ((Place place, Value value) in path.Cells)
            memory.Write(place.Instance, place.Index, value);
        path.Stack.CopyTo(Stack, 0);
        Depth = path.Stack.Length;
        Next = path.Next;
        condition = HasOtherPaths ? path.Condition : 1;
        SetStop();
    }

    // A jump back waits at the end of its loop, so that the paths of one iteration all meet before the next begins.
    private int RankOf(int target) => target < Next ? 2 * Code.Instructions[target].LoopEnd + 1 : 2 * target;

    private void Move(int target, int rank)
    {
        Next = target;
        if (rank < Earliest().Rank)
        {
            SetStop();
            return;
        }
        Suspend(target, rank);
        Resume();
    }

    private void Suspend(int next, int rank)
    {
        for (int i = firstPath; i < memory.Suspended.Count; i++)
        {
            if (memory.Suspended[i].Rank == rank && memory.Suspended[i].Next == next)
            {
                Join(memory.Suspended[i]);
                return;
            }
        }
        memory.Suspended.Add(
            new()
            {
                Rank = rank,
                Next = next,
                Since = memory.Clock++,
                Stack = Stack[..Depth],
                Condition = condition,
            }
        );
    }

    /// <summary>Merges the running path into one that waits at the same place.</summary>
    private void Join(CodePath path)
    {
        budget.Spend(Budget.StepsPerMerge * (1 + path.Cells.Count));
        bool isGuard = false;
        Value Merge(Value waiting, Value running)
        {
            isGuard |= IsNever(running);
            return Value.Select(path.Condition, waiting, running);
        }
        foreach ((Place place, Value value) in path.Cells)
            if (path.Rank != ExitRank || place.Instance != Variables)
                path.Cells[place] = Merge(value, place.Instance.Cells![place.Index]);
        for (int i = 0; i < Depth; i++)
            path.Stack[i] = Merge(path.Stack[i], Stack[i]);
        path.Condition += condition;
        if (!isGuard)
            path.Arrivals++;
    }

    private static bool IsNever(Value value) => value.Kind == Kind.Real && value.Node.Is(double.NegativeInfinity);

    private bool HasLoopedEnough()
    {
        for (int i = firstPath; i < memory.Suspended.Count; i++)
        {
            CodePath exit = memory.Suspended[i];
            if (exit.Arrivals == exit.ArrivalsProbed)
                continue;
            exit.ArrivalsProbed = exit.Arrivals;
            if (tracer.Probes?.AnyHolds(condition) != false)
                exit.ArrivalsNeeded = exit.Arrivals;
            else if (exit.Arrivals > 2 * exit.ArrivalsNeeded + SpareIterations)
                return true;
        }
        return false;
    }

    private CodePath Earliest()
    {
        CodePath earliest = memory.Suspended[firstPath];
        for (int i = firstPath + 1; i < memory.Suspended.Count; i++)
            if (memory.Suspended[i].Rank < earliest.Rank)
                earliest = memory.Suspended[i];
        return earliest;
    }

    private void SetStop() =>
        Stop = Math.Min(HasOtherPaths ? (Earliest().Rank + 1) / 2 : int.MaxValue, Code.Instructions.Length);
}
