# Frank-Wolfe with short steps, and with oracles of its own where the request names the set.
#   fwtheory guard --method fw --rule short --sets cross-polytope,simplex-product -- julia solver.jl
using LinearAlgebra: dot

include(ENV["FWTHEORY_JL"])

function best_vertex(task, g)
    vertex = zero(g)
    if task.family == "cross-polytope"
        axis = argmax(abs.(g))
        vertex[axis] = g[axis] > 0 ? -task.radius : task.radius
    elseif task.family == "simplex-product"
        for block in task.blocks
            vertex[block[argmin(g[block])]] = 1
        end
    else
        vertex = task.lmo(g)
    end
    return vertex
end

FWTheory.serve() do task
    x, g = task.start, zero(task.start)
    iterates = [x]
    for _ in 1:task.steps
        task.grad!(g, x)
        direction = best_vertex(task, g) - x
        gap = -dot(g, direction)
        gap <= 0 && break
        x = x + min(gap / (task.beta * dot(direction, direction)), 1) * direction
        push!(iterates, x)
    end
    return iterates
end
