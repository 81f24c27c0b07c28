# Puts FrankWolfe.jl's solvers, with its own oracles, under the guard. runtests.jl starts it.
import FrankWolfe

include(ENV["FWTHEORY_JL"])

const SOLVERS = Dict(
    "fw" => FrankWolfe.frank_wolfe,
    "lazy-fw" => FrankWolfe.lazified_conditional_gradient,
    "away-fw" => FrankWolfe.away_frank_wolfe,
    "pairwise-fw" => FrankWolfe.pairwise_frank_wolfe,
    "blended-pairwise-fw" => FrankWolfe.blended_pairwise_conditional_gradient,
)

function oracle(task)
    task.family == "cross-polytope" && return FrankWolfe.LpNormBallLMO{Float64,1}(task.radius)
    task.family == "l2-ball" && return FrankWolfe.LpNormBallLMO{Float64,2}(task.radius)
    task.family == "k-sparse" && return FrankWolfe.KSparseLMO(task.k, task.radius)
    task.family in ("simplex", "scaled-simplex") && return FrankWolfe.ProbabilitySimplexLMO(task.radius)
    task.family in ("box", "hypercube") && return FrankWolfe.BoxLMO(task.lower, task.upper)
    return FrankWolfe.ConvexHullLMO(task.vertices)
end

# An active set needs the start and the vertices to have one type, and each oracle has a type of its own.
struct DenseOracle <: FrankWolfe.LinearMinimizationOracle
    inner::FrankWolfe.LinearMinimizationOracle
end

function FrankWolfe.compute_extreme_point(lmo::DenseOracle, direction; _...)
    return Vector{Float64}(FrankWolfe.compute_extreme_point(lmo.inner, direction))::Vector{Float64}
end

function line_search(task)
    task.rule == "open-loop" && return FrankWolfe.Agnostic()
    task.rule == "short" && return FrankWolfe.Shortstep(task.beta)
    return FrankWolfe.Secant()  # the library's default
end

FWTheory.serve() do task
    # The callback fires after x moves in these two, and before it in the others.
    fires_after = task.method in ("away-fw", "pairwise-fw")
    iterates = fires_after ? [task.start] : Vector{Float64}[]
    function record(state, _...)
        if !(state.step_type in (FrankWolfe.ST_LAST, FrankWolfe.ST_POSTPROCESS))
            push!(iterates, Vector(state.x))
        end
        return true
    end
    result = SOLVERS[task.method](
        task.f,
        task.grad!,
        DenseOracle(oracle(task)),
        copy(task.start);
        line_search=line_search(task),
        max_iteration=task.steps - 1,  # it counts from 0
        callback=record,
    )
    fires_after || push!(iterates, Vector(result.x))
    return iterates
end
