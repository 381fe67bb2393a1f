namespace Evidence.Estimators;

/// <summary>The pilot run, and what follows it. It may spend half of the calls that are left at each step.</summary>
internal sealed record PilotRun(Pilot Pilot, Func<Pilot, Job, MethodState> Then) : MethodState
{
    public override bool IsDone => Pilot.Smc.IsEmpty;

    public override string Stage => "exploring";

    public override MethodState Step(Job job) =>
        Pilot.IsDone ? Then(Pilot, job) : this with { Pilot = Pilot.Step(job.Remaining / 2) };

    public override Outcome Finish(Job job) => new(null, []);
}
