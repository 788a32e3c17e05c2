/* Built from web/src by `just viewer`. */
"use strict";(()=>{function n(s,t="",...e){let o=document.createElement(s);return t&&(o.className=t),d(o,...e)}function d(s,...t){return s.replaceChildren(...t.filter(e=>!!e)),s}function b(s,t,e=""){
return Object.assign(n("button",e,s),{type:"button",onclick:t})}function w(s,t,e){return Object.assign(s,{id:t,title:e,ariaLabel:e})}function y(s){let t=document.
getElementById(s);if(!t)throw new Error(`the page has no #${s}`);return t}function v(s,t){let e=document.createElementNS("http://www.w3.org/2000/svg",s);for(let[
o,i]of Object.entries(t))e.setAttribute(o,`${i}`);return e}function f(s){let t=new DocumentFragment;for(let e of s)t.append(typeof e=="string"?e:n("span",...e));
return t}var S=s=>s.map(t=>typeof t=="string"?t:t[1]).join(""),F=s=>s.map(t=>n("div","",f(t),`
`)),x=s=>n("span",s.reduction?"badge reduction":"badge rule",s.name),u=s=>s.toLocaleString("en"),H=(s,t)=>`${u(s)} ${t}${s===1?"":"s"}`,M=s=>`var(--series-${s%6}\
)`;function T(){let{style:s}=document.documentElement,t=s.colorScheme?s.colorScheme==="dark":matchMedia("(prefers-color-scheme: dark)").matches;s.colorScheme=t?"li\
ght":"dark"}var R=()=>w(b("◐",T),"theme","Light or dark (t)");function N(s){let t=s.at(-1);if(!t)return[];let e=I(s).map(({text:o,change:i})=>n("li",`frame ${i}`,n("code","",f(o)),i!=="kept"&&n("small","",i)));return t.hiddenFrames?
e.push(n("li","rest",`and ${H(t.hiddenFrames,"frame")} more`)):t.stack.every(o=>o.change==="popped")&&e.push(n("li","rest","empty")),[O("Control",n("code","cont\
rol",f(t.control))),O("Continuation",n("ol","stack",...e)),t.tables.length>0&&n("div","maps",...t.tables.map(o=>B(o,s)))]}var O=(s,t)=>n("div","part",n("h3","",
s),t);function I(s){let t=[],e=0;for(let r of s.flatMap(a=>a.stack))r.change==="pushed"?e+=1:r.change==="popped"&&e>0?e-=1:r.change==="popped"&&t.push(r);let o=s.
at(-1)?.stack.filter(r=>r.change!=="popped")??[],i=({text:r},a)=>({text:r,change:a<e?"pushed":"kept"});return[...t,...o.map(i)]}function B({name:s,rows:t,unused:e},o){
let r=o.flatMap(c=>c.tables.filter(g=>g.name===s)).flatMap(c=>c.rows.filter(g=>g.isNew)),a=new Set(r.map(c=>S(c.key))),m=t.map(({key:c,value:g})=>n("tr",a.has(S(
c))?"new":"",Object.assign(n("th","",f(c)),{scope:"row"}),n("td","",f(g)))),h=e>0&&n("small","",`${u(e)} unused`),l=n("caption","",n("span","name",s),h);return n(
"table","map",l,n("tbody","",...m))}var G=190,P=new Map,E=class{constructor(t,e,o){this.machine=t;this.rows=t.rules.map((h,l)=>{let c=b(x(h),()=>o(l),"bare");return Object.assign(c,{title:`Go to w\
here ${h.name} next fires`,tabIndex:l?-1:0}),c.onkeydown=g=>this.moveFocus(g,l),n("tr","",n("td","",c),n("td","",...j(h)))}),this.table=n("div","table",n("table",
"",...this.rows));let i=n("summary","","Rules"),r=n("details","rules",i,this.table);i.onclick=()=>{P.set(t.machine,!r.open)},this.rules=r;let a=n("span","title",
t.title),m=n("h2","",n("b","",t.machine),a,this.counter);this.root=n("section","machine",m,this.states,this.why,this.parts,r),this.root.dataset.machine=t.machine,
this.root.style.setProperty("--series",M(e))}machine;root;counter=n("span","step");states=n("div","states");why=n("div","why");parts=n("div","parts");rows;table;rules;unfold(t){
this.rules.open=P.get(this.machine.machine)??t}show({before:t,steps:e,isWaiting:o,isOver:i}){let r=l=>this.machine.rules[l.rule??-1],a=l=>{let c=r(l);return[c?x(
c):n("small","","start"),n("code","state",f(l.state))]},m=t&&[n("small","","from"),n("code","before",f(t))];d(this.states,...m??[],...e.flatMap(a)),d(this.why,...e.
map(l=>K(r(l),l))),d(this.parts,...N(e));let h=u(e.at(-1)?.number??0);this.counter.textContent=`step ${h}${o?i?", its last":", waiting":""}`,this.root.classList.
toggle("waiting",o),this.rows.forEach((l,c)=>{l.classList.toggle("lit",!o&&e.some(g=>g.rule===c))&&(this.table.scrollTop=l.offsetTop-this.table.clientHeight/2)});
for(let l of[this.states,this.why,this.parts])l.style.setProperty("--kept",`${Math.min(l.offsetHeight,G)}px`)}moveFocus(t,e){let o={ArrowUp:-1,ArrowDown:1}[t.key];
o&&(t.preventDefault(),this.rows[e+o]?.querySelector("button")?.focus())}};function j({left:s,right:t,condition:e}){return[n("span","side",s)," ",n("span","side",
`⟼ ${t}`)," ",e&&n("span","side faint",e)]}function K(s,{metavariables:t=[]}){let e=t.map(([o,i])=>n("div","",n("dt","",o),n("dd","",f(i))));return s&&n("div",
"fired",n("code","",x(s)," ",...j(s)),e.length>0&&n("dl","metavariables",...e))}var L=class{legend=Object.assign(n("figcaption"),{id:"legend"});cursor=v("line",{id:"cursor"});image=v("svg",{id:"plot",preserveAspectRatio:"none",role:"img","a\
ria-label":"Depth of the continuation"});root=n("figure","",this.image,this.legend);course={last:0,deepest:0,depths:[]};constructor(t){this.image.onclick=e=>{let{
left:o,width:i}=this.image.getBoundingClientRect();t(Math.round((e.clientX-o)/i*this.course.last))}}draw(t){this.course=t;let e=Math.max(t.deepest,1);this.image.
setAttribute("viewBox",`0 0 1 ${e}`),this.cursor.setAttribute("y2",`${e}`);let o=t.depths.map((i,r)=>{let a=(r-t.depths.length/2)*e*.05,m=(l,c)=>`${c/Math.max(i.
length-1,1)},${e-l+a}`,h=v("polyline",{points:i.map(m).join(" ")});return h.style.stroke=M(r),h});d(this.image,...o,this.cursor)}mark({position:t,cells:e},o){let i=Math.
min(t/Math.max(this.course.last,1),1);for(let m of["x1","x2"])this.cursor.setAttribute(m,`${i}`);let r=e.map(({steps:m},h)=>{let l=u(m.at(-1)?.depth??0),c=n("sp\
an","",`━ ${o[h]?.machine} ${l}`);return c.style.color=M(h),c}),a=`Depth of the continuation, at most ${u(this.course.deepest)}`;d(this.legend,a,...r)}};var _=1400,z={first:"M4 3v10M12.5 3.5 7 8l5.5 4.5z",back:"M10.5 3 5.5 8l5 5",play:"M5 3l8 5-8 5z",pause:"M5.5 3v10M10.5 3v10",forward:"M5.5 3l5 5-5 5",last:"M12\
 3v10M3.5 3.5 9 8l-5.5 4.5z"};function D(s){return d(v("svg",{viewBox:"0 0 16 16",class:"icon"}),v("path",{d:z[s]}))}var C=class{onShow=()=>{};frame=null;film=null;columns=[];last=0;wanted=0;loading=null;timer=null;moves={
first:()=>this.go(0),back:()=>this.go(this.position-1),play:()=>this.play(this.timer===null),forward:()=>this.go(this.position+1),last:()=>this.go(this.last)};buttons={
first:this.button("first","First (Home)"),back:this.button("back","Back (←)"),play:this.button("play","Play or pause (Space)"),forward:this.button("forward","\
Forward (→)"),last:this.button("last","Last (End)")};slider=w(n("input"),"slider","Position in the run");counter=Object.assign(n("span"),{id:"position"});plot=new L(
t=>this.go(t));machines=n("div","machines");constructor(t){Object.assign(this.slider,{type:"range",min:0,max:0,value:0}),this.slider.oninput=()=>this.go(this.slider.
valueAsNumber);let e=n("nav","",...Object.values(this.buttons),this.slider,this.counter);d(t,e,this.plot.root,this.machines,J()),document.addEventListener("keyd\
own",o=>this.press(o))}get position(){return Math.min(this.wanted,Math.max(this.last,this.frame?.position??0))}open(t,e){this.film=t,this.columns=t.machines.map(
(o,i)=>new E(o,i,r=>this.seek({kind:"rule",from:this.position,column:i,rule:r}))),this.frame=null,this.move(e)}setCourse(t){this.last=t.last,this.plot.draw(t),this.
frame&&this.frame.position>this.last&&this.move(this.last),this.showPosition()}go(t){this.play(!1),this.move(t)}play(t){this.timer!==null&&clearInterval(this.timer),
t&&this.frame&&this.position>=this.last&&this.move(0);let e=()=>{this.frame&&(this.move(this.position+1),this.wanted>=this.last&&this.play(!1))};this.timer=t?window.
setInterval(e,_):null,d(this.buttons.play,D(t?"pause":"play")).ariaPressed=`${t}`}async seek(t){let e=this.film,o=await e?.find(t);typeof o=="number"&&e===this.
film&&this.go(o)}async move(t){this.wanted=Math.max(t,0);let e=this.film;if(!e||this.loading===e)return;this.loading=e;let o;do{o=this.wanted;let i=await e.frame(
o);if(e!==this.film)return;i&&this.show(i),o===this.wanted&&(o=this.wanted=this.frame?.position??0)}while(o!==this.wanted);this.loading=null}show(t){let e=!this.
frame;e&&this.mount(),this.frame=t,t.cells.forEach((o,i)=>{this.columns[i]?.show(o)}),this.showPosition(),this.onShow(t,e)}mount(){let t=this.columns.map(o=>o.root);
d(this.machines,...t).dataset.count=`${t.length}`,this.machines.classList.toggle("crowded",t.length>3);let e=t[0]?.offsetTop===t.at(-1)?.offsetTop;for(let o of this.
columns)o.unfold(e)}showPosition(){if(!this.frame||!this.film)return;let{position:t}=this.frame,e=Math.max(this.last,t);Object.assign(this.slider,{max:e,value:this.
position}),this.counter.textContent=`${u(t)} / ${u(e)}`,this.buttons.first.ariaDisabled=this.buttons.back.ariaDisabled=`${t===0}`,this.buttons.last.ariaDisabled=
this.buttons.forward.ariaDisabled=`${t===e}`,this.plot.mark(this.frame,this.film.machines)}button(t,e){return w(b(D(t),this.moves[t]),t,e)}press(t){let e=t.target instanceof
Element?t.target:document.body;if(t.ctrlKey||t.metaKey||t.altKey||e.closest("[contenteditable], textarea, select, dialog, input:not(#slider)"))return;let i=m=>()=>this.
seek({kind:"reduction",from:this.position,forward:m}),a={Home:this.moves.first,ArrowLeft:this.moves.back,ArrowRight:this.moves.forward,End:this.moves.last," ":e.
closest("button, summary")?void 0:this.moves.play,n:i(!0),p:i(!1),t:T}[t.key];a&&t.preventDefault(),a?.()}};function J(){let s=[["← →","step"],["n p","next \
and previous reduction"],["Home End","first and last"],["Space","play"],["t","light or dark"]],t=e=>e.split(" ").map(o=>n("kbd","",o));return n("p","keys",...s.
map(([e,o])=>n("span","",...t(e),o)))}var $=y("run").textContent.trim().split(`
`),{source:A,machines:k}=JSON.parse($[0]??""),V=JSON.parse($.at(-1)??""),p=[];for(let s of $.slice(1,-1)){let t=JSON.parse(s);p.push(t.map((e,o)=>W(e,p.at(-1)?.[o])))}
k.forEach((s,t)=>{let e=p.findLastIndex(o=>!o[t]?.isWaiting);for(let o of p.slice(e+1))Object.assign(o[t]??{},{isOver:!0})});function W(s,t){let e=t?.steps.at(-1);
if(t&&!s.length)return{...t,isWaiting:!0};let o=e?e.number+1:0;return s.forEach((r,a)=>{r.number??=o+a}),{before:e&&s[0]?.number===o?e.state:null,steps:s,isWaiting:!1}}
function X(s){let t=(r,a)=>{let m=p[r]?.[a];return m&&!m.isWaiting?m.steps.map(h=>h.rule??-1):[]},e=[...p.keys()],o=e.slice(s.from+1);if(s.kind==="rule")return[
...o,...e].find(r=>t(r,s.column).includes(s.rule))??null;let i=r=>k.some(({rules:a},m)=>t(r,m).some(h=>a[h]?.reduction));return s.forward?o.find(i)??p.length-1:
e.slice(0,s.from).findLast(i)??0}var q={machines:k,async frame(s){let t=Math.min(s,p.length-1),e=p[t];return e?{position:t,cells:e}:null},find:async s=>X(s)};document.
title=`${k.map(s=>s.machine).join(", ")}: ${A.slice(0,60)}`;y("source").textContent=A;y("source").after(R());d(y("summary"),...F(V));if(p.length){let s=new C(y(
"viewer")),t=()=>Math.round(Number(location.hash.slice(1)))||0,e=k.map((i,r)=>p.map(a=>a[r]?.steps.at(-1)?.depth??0)),o=e.flat().reduce((i,r)=>Math.max(i,r),0);
s.setCourse({last:p.length-1,deepest:o,depths:e}),s.open(q,t()),window.onhashchange=()=>s.go(t())}})();
