return new System.CommandLine.RootCommand().Parse(args).Invoke();
